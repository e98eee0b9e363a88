import { EventType, type Event, type Route } from '@angular/router';
import type { Rule } from './routing';

/** The rules that each route was entered by. */
export interface RuleBook {
  /** Takes the place of the route's rule of that name, unless the running navigation fails. */
  note(route: Route, name: unknown, rule: Rule): void;
  rulesOf(route: Route): Rule[];
  follow(event: Event): void;
}

export function createRuleBook(): RuleBook {
  const book = new WeakMap<Route, Map<unknown, Rule>>();
  /** While a navigation runs: what gives the page on show its own rules back, latest first. */
  let undo: (() => void)[] | undefined;

  return {
    note(route, name, rule) {
      const rules = book.get(route) ?? new Map<unknown, Rule>();
      const replaced = rules.get(name);
      if (replaced) undo?.unshift(() => rules.set(name, replaced));
      rules.set(name, rule);
      book.set(route, rules);
    },

    rulesOf: (route) => [...(book.get(route)?.values() ?? [])],

    follow({ type }) {
      const hasStopped = type === EventType.NavigationCancel || type === EventType.NavigationError;
      if (hasStopped) undo?.forEach((step) => step());
      if (hasStopped || type === EventType.NavigationEnd) undo = undefined;
      if (type === EventType.NavigationStart) undo = [];
    },
  };
}
