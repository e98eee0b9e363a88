import type { Identity } from '../accounts/identity';
import { filledText, flag, optional, readFields } from '../input/fields';
import type { Row } from './collections';
import type { Rules } from './rules';

export const SAMPLE_RULES: Rules = {
  todos: { read: 'owner', write: 'owner' },
  articles: { read: 'public', write: 'owner' },
};

export const APPROVERS = ['MODERATOR', 'ADMIN'];

const title = filledText(200);

export function shapeSampleRow(
  name: string,
  row: Row,
  previous: Row | undefined,
  account: Identity | undefined,
  now: number,
): Row {
  if (name === 'todos') {
    const { done = false } = readFields(row, { title, done: optional(flag) });
    return { ...row, done };
  }
  if (name !== 'articles') return row;
  readFields(row, { title, body: filledText(20_000) });
  return {
    ...row,
    author: previous ? previous['author'] : account?.username,
    // An approval is for the text that the moderator saw.
    approved: false,
    createdAt: previous ? previous['createdAt'] : new Date(now).toISOString(),
  };
}
