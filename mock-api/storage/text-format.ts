import JSON5 from 'json5';

/** How a file was saved, so that it can be written back the same way. */
export interface TextFormat {
  encoding: 'utf-8' | 'utf-16le' | 'utf-16be';
  bom: boolean;
  newline: string;
  /** Empty for a file that is all on one line. */
  indent: string;
  endsWithNewline: boolean;
}

export const PLAIN: TextFormat = {
  encoding: 'utf-8',
  bom: false,
  newline: '\n',
  indent: '  ',
  endsWithNewline: true,
};

const BOM = '\uFEFF';

/** Decodes JSON text. A legacy code page is refused, because guessing one would damage the text. */
export function decode(bytes: Buffer): { text: string; format: TextFormat } {
  const encoding = detectEncoding(bytes);
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (cause) {
    const [readable = ''] = new TextDecoder(encoding).decode(bytes).split('\uFFFD', 1);
    const line = readable.split('\n').length;
    throw new Error(`line ${line} is not valid ${encoding.toUpperCase()}. Save it as UTF-8.`, {
      cause,
    });
  }
  const bom = text.startsWith(BOM);
  const newline = /\r\n|\n|\r/.exec(text)?.[0] ?? PLAIN.newline;
  const isOneLine = !/[\r\n]/.test(text.trim());
  // A line that starts with a star is inside a comment.
  const indent = isOneLine ? '' : (/[\r\n]([ \t]+)[^\s*]/.exec(text)?.[1] ?? PLAIN.indent);
  const endsWithNewline = text.endsWith(newline);
  return {
    text: bom ? text.slice(1) : text,
    format: { encoding, bom, newline, indent, endsWithNewline },
  };
}

export function encode(
  value: unknown,
  format: TextFormat,
  syntax: 'json' | 'json5' = 'json',
): Buffer {
  const { encoding, bom, newline, indent, endsWithNewline } = format;
  const body =
    syntax === 'json' ? JSON.stringify(value, null, indent) : JSON5.stringify(value, null, indent);
  const json = `${bom ? BOM : ''}${body}${endsWithNewline ? '\n' : ''}`;
  const text = newline === '\n' ? json : json.replaceAll('\n', newline);
  if (encoding === 'utf-8') return Buffer.from(text);
  const bytes = Buffer.from(text, 'utf16le');
  return encoding === 'utf-16le' ? bytes : bytes.swap16();
}

/** JSON starts with an ASCII character, so a zero byte gives away UTF-16 that has no mark. */
function detectEncoding([first, second, third, fourth]: Buffer): TextFormat['encoding'] {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) {
    throw new Error('it is UTF-32 or binary. Save it as UTF-8.');
  }
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}
