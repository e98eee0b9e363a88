import { isObject } from '../input/fields';
import { readJson } from '../storage/read-json';
import { ADVICE, FLAGS, isFlag, longName, type FlagName, type FlagValues } from './flags';

export interface Config {
  values: FlagValues;
  /** About the keys that have no effect. json-server passes over those that it does not know. */
  notices: string[];
}

/** Reads a `json-server.json`, whose keys are flags. */
export function readConfig(path: string): Config {
  const check = (content: unknown): Config => {
    if (!isObject(content)) throw new Error('it must hold an object, such as { "port": 3000 }.');
    const values: Record<string, unknown> = {};
    const notices: string[] = [];
    for (const [key, value] of Object.entries(content)) {
      if (value === null || key === '$schema') continue;
      const name = longName(key);
      if (isFlag(name)) values[name] = asFlagValue(name, key, value);
      else if (value !== false) {
        notices.push(
          `${JSON.stringify(key)} in ${path} has no effect. ${ADVICE.get(name) ?? 'It is not a flag.'}`,
        );
      }
    }
    return { values, notices };
  };
  return readJson(path, check, { uniqueDepth: 0 }).value;
}

function asFlagValue(name: FlagName, key: string, value: unknown): boolean | string | string[] {
  const flag = FLAGS[name];
  if (flag.type === 'boolean') {
    if (![true, false, 'true', 'false'].includes(value as boolean))
      throw new Error(`${key} must be true or false.`);
    return String(value) === 'true';
  }
  const asText = (item: unknown) => {
    if (typeof item !== 'string' && typeof item !== 'number')
      throw new Error(`${key} must be text or a number.`);
    return String(item);
  };
  return 'multiple' in flag ? [value].flat().map(asText) : asText(value);
}
