import { NEVER, Subject } from 'rxjs';
import { systemClock } from '../../core/clock';
import { bindUser, type UserMessage } from './user-binding';

describe("the user of a login's answer", () => {
  it('reaches a tab that asks while the login is still being saved', () => {
    const messages = new Subject<UserMessage<string>>();
    const post = jasmine.createSpy('post');
    const channel = { messages, post };
    const binding = bindUser({ clock: systemClock, channel, timeoutMs: 1, load: () => NEVER });
    binding.expect('new', 'Ann');
    messages.next({ type: 'wanted', login: 'other' });
    messages.next({ type: 'wanted', login: 'new' });
    expect(post).toHaveBeenCalledOnceWith(jasmine.objectContaining({ login: 'new', value: 'Ann' }));
  });
});
