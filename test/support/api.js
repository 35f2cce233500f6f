// The public API, as the declaration files of the built package state it.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './cli.js';

const { exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Each is a subpath's name and its declaration file. One that differs in Node stands twice. */
const entries = Object.entries(exports).flatMap(([path, { types, node, default: plain }]) => {
  const name = `timbrel${path.slice(1)}`;
  if (types) return [[name, types]];
  return node
    ? [
        [name, plain.types],
        [`${name}, in Node`, node.types],
      ]
    : [];
});

/** The names of each subpath, and then every declaration that they lead to, exported or not. */
export function apiReport() {
  const program = ts.createProgram(
    entries.map(([, file]) => join(ROOT, file)),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const declarations = new Map();

  function follow(symbol) {
    const original = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const node of original.declarations ?? []) {
      const file = node.getSourceFile();
      const isTop = node.parent === file || ts.isVariableDeclaration(node);
      if (!isTop || !/\/dist\/(src|bindings)\//.test(file.fileName) || declarations.has(node)) continue;
      const text = printer
        .printNode(ts.EmitHint.Unspecified, node, file)
        .replace(/^(export |declare )+|^ +#private;\n|import\("[^"]*"\)\./gm, '');
      declarations.set(node, [original.name, ts.isVariableDeclaration(node) ? `const ${text}` : text]);
      node.forEachChild(function visit(child) {
        const used = ts.isIdentifier(child) && checker.getSymbolAtLocation(child);
        if (used) follow(used);
        child.forEachChild(visit);
      });
    }
  }

  const lists = new Map();
  const sections = entries.map(([name, file]) => {
    const symbols = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, file))),
    );
    symbols.forEach(follow);
    lists.set(name, symbols.map((symbol) => symbol.name).sort());
    const common = lists.get(name.replace(', in Node', ''));
    const names = lists.get(name);
    const lines =
      names === common
        ? names
        : [
            ...names.filter((each) => !common.includes(each)),
            ...common.filter((each) => !names.includes(each)).map((each) => `not ${each}`),
          ];
    return `# ${name}${names === common ? '' : ', also'}\n${lines.map((line) => `${line}\n`).join('')}`;
  });
  const sorted = [...declarations.values()].sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
  return `${sections.join('\n')}\n# Declarations\n${[...new Set(sorted.map(([, text]) => text))].join('\n')}\n`;
}
