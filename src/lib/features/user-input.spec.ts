import { withIdleTimeout } from '../index';
import { pass, signedIn, useFakeClock } from '../session.fixture';

const frame = () => document.createElement('iframe');
const loaded = (element) => new Promise((done) => element.addEventListener('load', done));
const type = (element) =>
  element.contentDocument.body.dispatchEvent(new KeyboardEvent('keydown', { bubbles: true }));

describe('input in a frame', () => {
  useFakeClock();
  let host: HTMLElement;
  beforeEach(() => (host = document.body.appendChild(document.createElement('div'))));
  afterEach(() => {
    host.remove();
    localStorage.removeItem('ngx-jwt-session:activity');
  });

  const shadowOf = (parent) =>
    parent.appendChild(document.createElement('div')).attachShadow({ mode: 'open' });
  const frames = {
    'added later': () => host.appendChild(frame()),
    nested: () => host.appendChild(frame()).contentDocument!.body.appendChild(frame()),
    'in shadow DOM': () => shadowOf(shadowOf(host)).appendChild(frame()),
    async navigated() {
      const element = host.appendChild(frame());
      await pass(2000);
      element.srcdoc = '<p>Another page</p>';
      await loaded(element);
      return element;
    },
    async 'rewritten, as editors do'() {
      const element = host.appendChild(frame());
      await pass(2000);
      element.contentDocument!.open();
      element.contentDocument!.write('<body contenteditable>');
      return element;
    },
    async 'beside one of another origin'() {
      const foreign = Object.assign(frame(), { sandbox: '', srcdoc: '<p>Foreign</p>' });
      await loaded(host.appendChild(foreign));
      return host.appendChild(frame());
    },
  };

  for (const [name, make] of Object.entries(frames)) {
    it(`keeps the user signed in: ${name}`, async () => {
      const app = await signedIn({}, { features: [withIdleTimeout({ idleMs: 6000 })] });
      const element = await make();
      for (let second = 0; second < 8; second++) {
        type(element);
        await pass(1000);
      }
      expect(app.session.status()).toBe('authenticated');
      await pass(6000);
      expect(app.session.status()).toBe('anonymous');
    });
  }
});
