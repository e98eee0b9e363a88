import { readFileSync } from 'node:fs';
import GithubSlugger from 'github-slugger';
import { marked } from 'marked';

/** @typedef {import('marked').MarkedToken} Token */
/**
 * @typedef {object} Page
 * @property {string} file
 * @property {{ code: string, line: number }[]} samples
 * @property {{ href: string, line: number }[]} links
 * @property {string[]} anchors
 */

const lineBreaks = (/** @type {string} */ text) => text.split('\n').length - 1;

/** A Markdown file's TypeScript samples, links and anchors. @returns {Page} */
export function readPage(/** @type {string} */ file) {
  const text = readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  const tokens = [...located(marked.lexer(text), 1)];
  const slugger = new GithubSlugger();
  return {
    file,
    samples: tokens.flatMap(({ token, line }) =>
      token.type === 'code' && /^(ts|typescript)\b/i.test(token.lang ?? '')
        ? { code: token.text, line: line + 1 }
        : [],
    ),
    links: tokens.flatMap(({ token, line }) => targetsOf(token).map((href) => ({ href, line }))),
    anchors: tokens.flatMap(({ token }) =>
      token.type === 'heading' ? slugger.slug(shownText(token)) : attributes(token, 'id|name'),
    ),
  };
}

/**
 * Every token, nested ones too, with the line it starts on.
 * @param {import('marked').Token[]} tokens
 * @param {number} line
 * @returns {Generator<{ token: Token, line: number }>}
 */
function* located(tokens, line) {
  for (const token of /** @type {Token[]} */ (tokens)) {
    yield { token, line };
    if (token.type === 'table') {
      for (const [index, row] of [token.header, [], ...token.rows].entries()) {
        for (const cell of row) yield* located(cell.tokens, line + index);
      }
    } else if (token.type === 'list') yield* located(token.items, line);
    else if ('tokens' in token) yield* located(token.tokens ?? [], line);
    line += lineBreaks(token.raw);
  }
}

const targetsOf = (/** @type {Token} */ token) =>
  token.type === 'link' || token.type === 'image' ? [token.href] : attributes(token, 'href|src');

function attributes(/** @type {Token} */ token, /** @type {string} */ names) {
  if (token.type !== 'html') return [];
  const matches = token.raw.matchAll(new RegExp(`\\s(?:${names})=(["'])(.*?)\\1`, 'g'));
  return [...matches].map(([, , value = '']) => value);
}

/** @returns {string} */
function shownText(/** @type {import('marked').Token} */ token) {
  if (token.type === 'html' || token.type === 'image') return '';
  if ('tokens' in token && token.tokens) return token.tokens.map(shownText).join('');
  return 'text' in token ? token.text : '';
}
