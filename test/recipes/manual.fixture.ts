import { marked, type Tokens } from 'marked';
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';

const page = marked.lexer(readFileSync(new URL('../../docs/recipes.md', import.meta.url), 'utf8'));

/** The code under each heading of the manual's page of recipes. */
export const RECIPES = new Map<string, string>();
let heading = '';
for (const token of page) {
  if (token.type === 'heading') heading = token.text;
  if (token.type === 'code' && token.lang === 'ts') {
    assert(!RECIPES.has(heading), `"${heading}" has two recipes.`);
    RECIPES.set(heading, token.text);
  }
}

/** The rows of the table that the page begins with. */
export const OVERVIEW = (page.find(({ type }) => type === 'table') as Tokens.Table).rows.map(
  ([server, version, ranAgainst]) => ({
    name: (server.tokens[0] as Tokens.Link).text,
    version: version.text,
    ranAgainst: ranAgainst.text,
  }),
);

/** The lines of the page's shell samples. */
export const COMMANDS = page.flatMap((token) =>
  token.type === 'code' && token.lang === 'sh' ? (token as Tokens.Code).text.split('\n') : [],
);
