import type { Site } from './site';

/** What a scenario may do with a tab, in any engine. Playwright's `Page` is one. */
export interface Tab {
  /** Runs a function in the page. Its argument and its result have to survive JSON. */
  evaluate<Result, Arg>(script: (arg: Arg) => Result, arg?: Arg): Promise<Awaited<Result>>;
  goto(url: string): Promise<unknown>;
  reload(): Promise<unknown>;
  close(): Promise<void>;
  url(): string;
}

/** One test's share of a browser. Its tabs have their storage in common. */
export interface Profile {
  /** What pages have thrown and nobody has caught. */
  readonly uncaught: string[];
  newTab(url: string): Promise<Tab>;
  /** A window opened by script starts with a copy of sessionStorage, as a duplicate does. */
  duplicate(tab: Tab, url?: string): Promise<Tab>;
  setOffline(offline: boolean): Promise<void>;
  close(): Promise<void>;
}

/** A running browser. */
export interface Engine {
  /** A name for loopback that this browser does not take for a secure context. */
  readonly insecureHost: string;
  newProfile(site: Site): Promise<Profile>;
  close(): Promise<void>;
}
