// A tree of elements, read leniently, as ASX is seldom well formed. Names are in lower case. Entities that a
// document declares are neither fetched nor expanded.

import { Parser } from 'htmlparser2';
import { CodecError } from '../../bindings/error.js';
import type { Warn } from '../core/warnings.js';
import { MAX_ENTRIES } from './model.js';

const MAX_DEPTH = 100;
const MAX_ELEMENTS = 4 * MAX_ENTRIES;
/** People leave these of ASX and SMIL unclosed. */
const EMPTY = /^(ref|entryref|param|moreinfo|base|duration|starttime|logo|skin|meta)$/;

export class Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[] = [];
  text = '';

  constructor(name: string, attributes: Record<string, string>) {
    this.name = name;
    this.attributes = attributes;
  }

  child(name: string): Element | undefined {
    return this.children.find((child) => child.name === name);
  }

  textOf(name: string): string | undefined {
    return this.child(name)?.text.trim() || undefined;
  }

  /** Those that match, at any depth but not within each other. */
  find(pattern: RegExp): Element[] {
    return this.children.flatMap((child) => (pattern.test(child.name) ? child : child.find(pattern)));
  }
}

/** Gives the root. `hasEmpties` is for the formats whose `EMPTY` elements never hold anything. */
export function parseXml(text: string, warn: Warn, hasEmpties = false): Element {
  const open = [new Element('', {})];
  let [count, isOver] = [0, false];
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (open.length > MAX_DEPTH || ++count > MAX_ELEMENTS)
          throw new CodecError('limit', `A playlist may have ${MAX_ELEMENTS} elements, ${MAX_DEPTH} deep.`);
        const element = new Element(name, attributes);
        const parent = open.findLast((each) => !(hasEmpties && EMPTY.test(each.name))) as Element;
        parent.children.push(element);
        open.push(element);
      },
      ontext(part) {
        open[open.length - 1].text += part;
      },
      onclosetag() {
        if (isOver) warn('The playlist is cut off.');
        open.pop();
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  const [top] = open;
  parser.write(text);
  isOver = true;
  parser.end();
  return top.children[0] ?? top;
}
