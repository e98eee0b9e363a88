import { fromEvent, map, NEVER } from 'rxjs';
import { isInstance } from './same-user';
import type { UserChannel, UserMessage } from './user-binding';

export interface OpenUserChannel<User> extends UserChannel<User> {
  close(): void;
}

/** For a login that no other tab can have. */
export const noUserChannel: OpenUserChannel<never> = {
  post: () => true,
  messages: NEVER,
  close: () => undefined,
};

/** Carries the user from tab to tab in memory. With a loader, an instance is loaded, not copied. */
export function openUserChannel<User>(name: string, canLoad: boolean): OpenUserChannel<User> {
  let channel: BroadcastChannel;
  try {
    channel = new BroadcastChannel(name);
  } catch {
    // Blocked along with storage.
    return noUserChannel;
  }
  return {
    post(message) {
      if (canLoad && message.type === 'user' && isInstance(message.value)) return false;
      try {
        channel.postMessage(message);
        return true;
      } catch {
        return false;
      }
    },
    messages: fromEvent<MessageEvent<UserMessage<User>>>(channel, 'message').pipe(
      map(({ data }) => data),
    ),
    close: () => channel.close(),
  };
}
