/** @typedef {{ what: string, measured: string | number, target?: string, met?: boolean }} Row */

/** Prints a Markdown table. A missed target is marked, and makes the process exit with 1. */
export function report(/** @type {string} */ title, /** @type {Row[]} */ rows) {
  console.log(`\n| ${title} | Measured | Target |\n| --- | --- | --- |`);
  for (const { what, measured, target = '', met = true } of rows) {
    console.log(`| ${what} | ${measured} | ${target}${met ? '' : ' (MISSED)'} |`);
    if (!met) process.exitCode = 1;
  }
}

export const median = (/** @type {number[]} */ values) =>
  [...values].sort((a, b) => a - b)[values.length >> 1] ?? NaN;

/**
 * A row that compares two series round for round, so that a slow moment counts against both.
 * @param {string} what
 * @param {number[]} ours
 * @param {number[]} theirs
 * @param {number} [limit]
 * @returns {Row}
 */
export function ratioRow(what, ours, theirs, limit) {
  const ratio = median(ours.map((value, round) => value / (theirs[round] ?? NaN)));
  const row = { what, measured: ratio.toFixed(2) };
  return limit ? { ...row, target: `at most ${limit}`, met: ratio <= limit } : row;
}

export const kB = (/** @type {number} */ bytes) => `${(bytes / 1000).toFixed(1)} kB`;
