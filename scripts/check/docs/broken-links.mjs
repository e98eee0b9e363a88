import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unescape } from 'node:querystring';
import { root } from '../../npm.mjs';
import { readPage } from './read-page.mjs';

/** The page's relative links that lead to no file, or to no heading in it. */
export function brokenLinks(/** @type {import('./read-page.mjs').Page} */ { file, links }) {
  return links.flatMap(({ href, line }) => {
    const reason = faultOf(file, href);
    return reason ? { file, line, message: `The link "${href}" is broken: ${reason}` } : [];
  });
}

function faultOf(/** @type {string} */ from, /** @type {string} */ href) {
  if (/^([a-z][\w+.-]*:|\/\/)/i.test(href)) return undefined;
  const [path = '', anchor] = href.split('#').map((part) => unescape(part.replace(/\?.*/, '')));
  const target = path ? join(path.startsWith('/') ? root : dirname(from), path) : from;
  if (!existsSync(target)) return 'there is no such file.';
  if (!anchor || !target.endsWith('.md')) return undefined;
  const { anchors } = readPage(target);
  return anchors.includes(anchor) ? undefined : `the anchors there are ${anchors.join(', ')}.`;
}
