import { posix } from 'node:path';
import { SchematicsException, type DirEntry, type Tree } from '@angular-devkit/schematics';
import { readWorkspace } from '@schematics/angular/utility';
import { SourceFile } from './source-file';

export interface App {
  name: string;
  mainPath: string;
  sourceRoot: string;
  /** What the selectors of its components begin with. */
  prefix: string;
  /** The app's source files, tests aside, that import one of these names from `module`. */
  importersOf(module: string, ...names: string[]): SourceFile[];
}

/** The named application, or else the workspace's only one. */
export async function findApp(tree: Tree, wanted: string | undefined): Promise<App> {
  const apps = [...(await readWorkspace(tree)).projects].filter(
    ([, project]) => project.extensions['projectType'] === 'application',
  );
  const [match, another] = apps.filter(([name]) => !wanted || name === wanted);
  if (!match || another) {
    const names = apps.map(([name]) => name).join(', ') || 'none';
    throw new SchematicsException(`Name an application with --project. There are: ${names}.`);
  }

  const [name, { root, sourceRoot = posix.join(root, 'src'), prefix, targets }] = match;
  const { browser, main } = targets.get('build')?.options ?? {};
  const paths = [...sourcesIn(tree.getDir(sourceRoot))];
  return {
    name,
    mainPath: posix.join('/', String(browser ?? main ?? `${sourceRoot}/main.ts`)),
    sourceRoot: posix.join('/', sourceRoot),
    prefix: prefix || 'app',
    importersOf: (module, ...names) =>
      paths
        .filter((path) => names.some((symbol) => tree.read(path)?.includes(symbol)))
        .map((path) => new SourceFile(tree, path))
        .filter((file) => names.some((symbol) => file.localName(module, symbol))),
  };
}

function* sourcesIn(folder: DirEntry): Generator<string> {
  for (const name of folder.subfiles) {
    if (/(?<!\.(spec|test|stories|d))\.ts$/.test(name)) yield posix.join(folder.path, name);
  }
  for (const name of folder.subdirs) {
    if (name !== 'node_modules') yield* sourcesIn(folder.dir(name));
  }
}
