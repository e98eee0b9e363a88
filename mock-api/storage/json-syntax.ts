import JSON5 from 'json5';
import { printParseErrorCode, visit } from 'jsonc-parser';
import { isDeeperThan } from '../input/depth';

/** Well below the depth at which parsing, copying or searching overflows the stack. */
const MAX_DEPTH = 1000;
const TOO_DEEP = `it is nested deeper than the limit of ${MAX_DEPTH} levels`;
/** It does not quote the number, which may be a password: guests see these messages in a 503. */
const TOO_LARGE = 'a number is too large to keep exactly. Put it in quotes';

export interface Parsed {
  value: unknown;
  /** What the text holds and the value does not, such as "its comments". Saving drops it. */
  lost?: string;
}

export function checkDepth(value: unknown): void {
  if (isDeeperThan(MAX_DEPTH, value)) throw new Error(`${TOO_DEEP}.`);
}

/**
 * JSON.parse does not name the line, and it drops repeated keys and digits without a word.
 * A repeated key is an error down to `uniqueDepth` levels. Further in, its last value counts.
 */
export function parseJson(text: string, uniqueDepth: number): Parsed {
  const fail = (line: number, column: number, problem: string) => {
    throw new Error(`line ${line + 1}, column ${column + 1}: ${problem}.`);
  };
  /** The keys of each object or list that is open. */
  const open: Set<string>[] = [];
  const enter = (_offset: number, _length: number, line: number, column: number) => {
    if (open.push(new Set()) > MAX_DEPTH) fail(line, column, TOO_DEEP);
  };
  const leave = () => void open.pop();
  let lost: string | undefined;
  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, _offset, _length, line, column) {
        if (open.at(-1)?.has(key)) {
          const name = JSON.stringify(key);
          if (open.length <= uniqueDepth) fail(line, column, `${name} appears twice`);
          lost ??= `the earlier values of repeated keys, such as ${name} in line ${line + 1}`;
        }
        open.at(-1)?.add(key);
      },
      onLiteralValue(value, offset, length, line, column) {
        if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return;
        const written = text.slice(offset, offset + length);
        if (!isExact(written)) fail(line, column, TOO_LARGE);
      },
      onError(code, offset, _length, line, column) {
        const found = text.charAt(offset);
        if (/[\]}]/.test(found) && text.slice(0, offset).trimEnd().endsWith(',')) {
          fail(line, column, `not valid JSON (remove the comma before ${found})`);
        }
        const name = printParseErrorCode(code);
        if (name === 'InvalidCommentToken') {
          fail(line, column, 'not valid JSON (remove the comment, or end the name in .json5)');
        }
        const words = name.replace(/\B[A-Z]/g, ' $&');
        fail(line, column, `not valid JSON (${words.toLowerCase()})`);
      },
    },
    { disallowComments: true },
  );
  return { value: JSON.parse(text), lost };
}

/** In valid JSON5: strings, comments, colons, and whole numbers long enough to lose digits. */
const JSON5_TOKENS =
  /"[^"\\]*(?:\\[^][^"\\]*)*"|'[^'\\]*(?:\\[^][^'\\]*)*'|\/\/.*|\/\*[^]*?\*\/|:|(?<![\w.$])\d{16,}(?![\w.])/g;

export function parseJson5(text: string): Parsed {
  const value = readJson5(text);
  checkDepth(value);
  let hasComments = false;
  let colons = 0;
  for (const { 0: token, index } of text.matchAll(JSON5_TOKENS)) {
    if (token === ':') colons++;
    else if (token.startsWith('/')) hasComments = true;
    else if (/^\d/.test(token) && !isExact(token)) {
      throw new Error(`line ${text.slice(0, index).split('\n').length}: ${TOO_LARGE}.`);
    }
  }
  const losses = [];
  if (hasComments) losses.push('its comments');
  if (colons > countKeys(value)) losses.push('the earlier values of repeated keys');
  return { value, lost: losses.join(' and ') || undefined };
}

function readJson5(text: string): unknown {
  try {
    return JSON5.parse(text);
  } catch (cause) {
    const { message, lineNumber, columnNumber } = cause as Error & Record<string, unknown>;
    const problem = message.replace(/^JSON5: | at \d+:\d+$/g, '');
    const place = `line ${lineNumber}, column ${columnNumber}`;
    throw new Error(`${place}: not valid JSON5 (${problem}).`, { cause });
  }
}

function countKeys(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0;
  const children = Object.values(value);
  const own = Array.isArray(value) ? 0 : children.length;
  return children.reduce<number>((sum, child) => sum + countKeys(child), own);
}

function isExact(written: string): boolean {
  const value = Number(written);
  return Number.isFinite(value) && (!/^-?\d+$/.test(written) || String(value) === written);
}
