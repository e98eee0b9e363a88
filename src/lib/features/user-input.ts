import { InjectionToken } from '@angular/core';
import { filter, fromEvent, merge, Observable, share } from 'rxjs';

/** `beforeinput` stands for dictation and on-screen keyboards, which may press no key. */
const INPUTS = ['pointerdown', 'pointermove', 'keydown', 'beforeinput', 'wheel', 'touchstart'];
const EARLY = { capture: true, passive: true };
const SEARCH_EVERY_MS = 2000;

/**
 * Emits when the user does something in this page or in one of its same-origin frames. All features
 * share one set of listeners. Subscribe outside Angular's zone: it runs an interval.
 */
export const USER_INPUT = /* @__PURE__ */ new InjectionToken<Observable<void>>('user input', {
  factory: () => new Observable<void>((user) => listen(() => user.next())).pipe(share()),
});

/** The document in a frame; nothing for another element, or for a frame of another origin. */
const documentIn = (element: EventTarget | null) =>
  (element as HTMLIFrameElement | null)?.contentDocument;

/** The root, and every frame's document and open shadow root below it. */
function rootsFrom(root: Document | ShadowRoot): (Document | ShadowRoot)[] {
  const roots = [root];
  for (const element of root.querySelectorAll('*')) {
    const inner = element.shadowRoot ?? documentIn(element);
    if (inner) roots.push(...rootsFrom(inner));
  }
  return roots;
}

/**
 * Events do not leave a frame, so each frame needs listeners of its own, and loses them when it
 * navigates or is rewritten. Frames are searched for when one loads, when the focus leaves a
 * window, and by a timer, because nothing announces a new shadow root. Returns a function that stops.
 */
function listen(heard: () => void): () => void {
  let stopped = false;

  function loaded({ target }: Event) {
    if (documentIn(target)) search();
  }

  function wire(root: Document | ShadowRoot, method: 'addEventListener' | 'removeEventListener') {
    // `load` reaches neither the window nor the outside of a shadow root.
    root[method]('load', loaded, EARLY);
    const view: EventTarget | null = 'defaultView' in root ? root.defaultView : null;
    view?.[method]('blur', search);
    for (const input of INPUTS) view?.[method](input, heard, EARLY);
  }

  function search() {
    // A shadow root that was out of the page when the listening stopped may come back.
    if (stopped) return;
    // Adding a listener that is there already changes nothing.
    for (const root of rootsFrom(document)) wire(root, 'addEventListener');
  }

  search();
  const timer = setInterval(() => {
    if (!document.hidden) search();
  }, SEARCH_EVERY_MS);

  return () => {
    stopped = true;
    clearInterval(timer);
    for (const root of rootsFrom(document)) wire(root, 'removeEventListener');
  };
}

/** Emits when the page is shown, gets the focus or comes online, provided that it is in view. */
export const userReturns = (): Observable<unknown> =>
  merge(
    fromEvent(document, 'visibilitychange'),
    ...['pageshow', 'focus', 'online'].map((type) => fromEvent(window, type)),
  ).pipe(filter(() => !document.hidden));
