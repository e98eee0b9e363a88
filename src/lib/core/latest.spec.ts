import { createLatest } from './latest';

describe('a latest value', () => {
  it('is given at once, and then each later one', () => {
    const latest = createLatest(1);
    latest.set(2);
    const seen: unknown[] = [];
    latest.values.subscribe((value) => seen.push(value));
    latest.set(3);
    expect(seen).toEqual([2, 3]);
  });

  it('is given once to a listener who joins while it goes round', () => {
    const latest = createLatest(1);
    const seen: unknown[] = [];
    latest.values.subscribe((value) => {
      if (value === 2) latest.values.subscribe((inner) => seen.push(inner));
    });
    latest.set(2);
    expect(seen).toEqual([2]);
  });

  it('skips a listener who has left while it goes round, and no other', () => {
    const latest = createLatest(1);
    const seen: unknown[] = [];
    latest.values.subscribe((value) => value === 2 && leaving.unsubscribe());
    const leaving = latest.values.subscribe((value) => seen.push(`leaving ${value}`));
    latest.values.subscribe((value) => seen.push(`staying ${value}`));
    latest.set(2);
    expect(seen).toEqual(['leaving 1', 'staying 1', 'staying 2']);
  });

  it('reaches a listener who changes it on first hearing of it', () => {
    const latest = createLatest(1);
    const seen: unknown[] = [];
    latest.values.subscribe((value) => {
      seen.push(value);
      if (value === 1) latest.set(2);
    });
    expect(seen).toEqual([1, 2]);
  });
});
