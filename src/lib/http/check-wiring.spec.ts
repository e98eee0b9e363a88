import { HttpContext } from '@angular/common/http';
import { SKIP_AUTH } from '../index';
import { signedIn } from '../session.fixture';

describe('promise 9, an interceptor that is not wired:', () => {
  let warn: jasmine.Spy;
  beforeEach(() => (warn = spyOn(console, 'warn')));

  it('is named once, with the fix for the function and for the class', async () => {
    const app = await signedIn({}, { interceptors: [] });
    app.send();
    app.send();
    expect(warn).toHaveBeenCalledOnceWith(
      jasmine.stringMatching(/withInterceptors\(\[authInterceptor\]\).*withInterceptorsFromDi/),
    );
  });

  it('is not suspected over requests that get no token anyway', async () => {
    const app = await signedIn({}, { interceptors: [] });
    app.send('/assets/logo.svg');
    app.send('/api/data', 'GET', { context: new HttpContext().set(SKIP_AUTH, true) });
    await app.session.logout();
    expect(warn).not.toHaveBeenCalled();
  });

  it('is not suspected when it is wired', async () => {
    (await signedIn()).send();
    expect(warn).not.toHaveBeenCalled();
  });
});
