import { isObject } from '../input/fields';
import { isId, type Row } from './collections';

/** Adds to each row the rows of another collection that refer to it, or the one it refers to. */
export interface Join {
  kind: 'children' | 'parent';
  /** Where the result goes. */
  field: string;
  from: string;
  foreignKey: string;
  /** Whether the id 1 is also the id "1". */
  match: 'exactly' | 'as-text';
}

/** Returns copies. An index of `related` keeps the time linear. */
export function joinRows(rows: Row[], join: Join, related: Row[], idField: string): Row[] {
  const { kind, field, foreignKey, match } = join;
  const [ownField, theirField] =
    kind === 'children' ? [idField, foreignKey] : [foreignKey, idField];
  const keyOf = (value: unknown) => (match === 'as-text' && isId(value) ? String(value) : value);

  const index = new Map<unknown, Row[]>();
  for (const row of related) {
    const key = keyOf(row?.[theirField]);
    if (!isId(key)) continue;
    const group = index.get(key) ?? [];
    group.push(row);
    index.set(key, group);
  }
  return rows.map((row) => {
    if (!isObject(row)) return row;
    const found = index.get(keyOf(row[ownField])) ?? [];
    return { ...row, [field]: kind === 'children' ? found : found[0] };
  });
}
