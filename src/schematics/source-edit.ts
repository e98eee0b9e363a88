import type { Tree } from '@angular-devkit/schematics';
import ts from 'typescript';
import { CannotEdit, descendants, type SourceFile } from './source-file';

/** Collects insertions into one file, in that file's layout, and saves them together. */
export class SourceEdit {
  readonly #insertions: { at: number; text: string }[] = [];
  readonly #newImports = new Map<string, Set<string>>();
  readonly #taken: Set<string>;

  constructor(readonly file: SourceFile) {
    const identifiers = descendants(file.ast).filter(ts.isIdentifier);
    this.#taken = new Set(identifiers.map(({ text }) => text));
  }

  /** Imports `name`, and returns what to call it: apps often have an authInterceptor already. */
  readonly use = (module: string, name: string): string => {
    const imported = this.file.localName(module, name);
    if (imported) return imported;
    let local = name;
    while (this.#taken.has(local)) local = `jwt${local.charAt(0).toUpperCase()}${local.slice(1)}`;
    const specifiers = this.#newImports.get(module) ?? new Set();
    this.#newImports.set(module, specifiers.add(local === name ? name : `${name} as ${local}`));
    return local;
  };

  /** Adds to the end of a list of elements, arguments, properties or imports. */
  append(list: ts.NodeArray<ts.Node>, items: string[]): void {
    const last = list.at(-1);
    if (!last) return void this.#insertions.push({ at: list.pos, text: items.join(', ') });
    const gap = /\n[ \t]*$/.exec(this.file.ast.text.slice(last.pos, last.getStart()))?.[0] ?? ' ';
    const text = items.map((item) => gap + item).join(',');
    // A comment at the end of the last item's line stays with that item.
    const afterComma = list.hasTrailingComma ? list.end : last.end;
    const comments = gap === ' ' ? [] : ts.getTrailingCommentRanges(this.file.ast.text, afterComma);
    const at = comments?.at(-1)?.end ?? afterComma;
    if (!list.hasTrailingComma) this.#insertions.push({ at: last.end, text: ',' });
    this.#insertions.push({ at, text: list.hasTrailingComma ? `${text},` : text });
  }

  /** Adds to the start of a list, on a line of its own where the list is empty or has such lines. */
  prepend(list: ts.NodeArray<ts.Node>, item: string): void {
    const [first] = list;
    if (!first) return void this.#insertions.push({ at: list.pos, text: `\n  ${item},\n` });
    const gap = /\n[ \t]*$/.exec(this.file.ast.text.slice(first.pos, first.getStart()))?.[0];
    // A comment on the line of the opening bracket stays there.
    const comments = gap ? ts.getTrailingCommentRanges(this.file.ast.text, list.pos) : [];
    const at = comments?.at(-1)?.end ?? list.pos;
    this.#insertions.push({ at, text: gap ? `${gap}${item},` : `${item}, ` });
  }

  save(tree: Tree): void {
    const { path, ast, imports } = this.file;
    if (!tree.read(path)?.equals(Buffer.from(ast.text))) {
      throw new CannotEdit(`${path} is not saved as UTF-8.`);
    }
    const afterImports = ast.statements.filter(ts.isImportDeclaration).at(-1)?.end;
    for (const [module, specifiers] of this.#newImports) {
      const names = [...specifiers].sort();
      const clause = imports.find((entry) => entry.module === module)?.clause;
      const line = `import { ${names.join(', ')} } from '${module}';`;
      if (clause) this.append(clause.elements, names);
      else if (afterImports) this.#insertions.push({ at: afterImports, text: `\n${line}` });
      else this.#insertions.push({ at: ast.getStart(), text: `${line}\n\n` });
    }

    const newline = ast.text.includes('\r\n') ? '\r\n' : '\n';
    const edited = this.#insertions
      .sort((a, b) => a.at - b.at)
      .reduceRight(
        (source, { at, text }) =>
          source.slice(0, at) + text.replaceAll('\n', newline) + source.slice(at),
        ast.text,
      );
    tree.overwrite(path, edited);
  }
}
