import { isIP } from 'node:net';
import { parseArgs } from 'node:util';
import { ADVICE, FLAGS, isFlag, longName, UsageError, type FlagValues } from './flags';

/** Reads a command line in the spellings of both versions of json-server. */
export function parseLine(given: string[]): { values: FlagValues; positionals: string[] } {
  const { args, switchedOff } = respell(given);
  const { tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== 'option' || isFlag(token.name)) continue;
    const advice = ADVICE.get(longName(token.name));
    // Node's own message goes on to advise passing the flag as a file name.
    throw new UsageError(
      advice
        ? `json-server's ${token.rawName} is not supported. ${advice}`
        : `Unknown flag ${token.rawName}.`,
    );
  }
  try {
    const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
    return { values: { ...values, ...switchedOff }, positionals };
  } catch (cause) {
    throw new UsageError((cause as Error).message, { cause });
  }
}

/** Rewrites what Node's parser does not know: `--ro`, `-p=1`, `--watch true`, `--no-quiet`, `-h ::1`. */
function respell(given: string[]): { args: string[]; switchedOff: Record<string, false> } {
  const rest = [...given];
  const args: string[] = [];
  const switchedOff: Record<string, false> = {};
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (arg === '--') return { args: [...args, arg, ...rest], switchedOff };
    const [, written = '', inline] = /^--?([\w-]+)(?:=(.*))?$/s.exec(arg) ?? [];
    const name = written === 'h' && isHost(inline ?? rest[0], given) ? 'host' : longName(written);
    const negated = name.replace(/^no-/, '');
    if (!isFlag(name)) {
      if (isFlag(negated) && FLAGS[negated].type === 'boolean') switchedOff[negated] = false;
      else args.push(arg);
    } else if (FLAGS[name].type === 'boolean') {
      const value = inline ?? (/^(true|false)$/.test(rest[0] ?? '') ? rest.shift() : 'true');
      if (value === 'false') switchedOff[name] = false;
      else args.push(value === 'true' ? `--${name}` : `--${name}=${value}`);
    } else {
      args.push(inline === undefined ? `--${name}` : `--${name}=${inline}`);
    }
  }
  return { args, switchedOff };
}

/** `-h` asks for help in json-server 0.17, and names the host in version 1. */
function isHost(value: string | undefined, line: string[]): boolean {
  if (value === undefined || value.startsWith('-')) return false;
  return value === 'localhost' || isIP(value) !== 0 || /--json-server[= ]1\b/.test(line.join(' '));
}
