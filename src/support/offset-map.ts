export interface OffsetNode<Value> {
  readonly offset: number;
  value: Value;
}

interface Node<Value> extends OffsetNode<Value> {
  readonly priority: number;
  left: Tree<Value>;
  right: Tree<Value>;
}

type Tree<Value> = Node<Value> | null;

/** Scatters offsets, so that those which come in order still make a balanced tree. */
function priorityOf(offset: number): number {
  const mixed = Math.imul(offset ^ (offset >>> 16), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 2;
}

function inserted<Value>(tree: Tree<Value>, offset: number, value: Value): Node<Value> {
  if (tree === null) return { offset, value, priority: priorityOf(offset), left: null, right: null };
  if (offset === tree.offset) {
    tree.value = value;
    return tree;
  }
  const side = offset < tree.offset ? 'left' : 'right';
  const other = offset < tree.offset ? 'right' : 'left';
  const child = inserted(tree[side], offset, value);
  tree[side] = child;
  if (child.priority <= tree.priority) return tree;
  tree[side] = child[other];
  child[other] = tree;
  return child;
}

function joined<Value>(low: Tree<Value>, high: Tree<Value>): Tree<Value> {
  if (low === null || high === null) return low ?? high;
  if (low.priority > high.priority) {
    low.right = joined(low.right, high);
    return low;
  }
  high.left = joined(low, high.left);
  return high;
}

function without<Value>(tree: Tree<Value>, offset: number): Tree<Value> {
  if (tree === null) return null;
  if (offset === tree.offset) return joined(tree.left, tree.right);
  if (offset < tree.offset) tree.left = without(tree.left, offset);
  else tree.right = without(tree.right, offset);
  return tree;
}

/** A map that is sorted by offset, as a treap. Each call takes logarithmic time, and only `set` allocates. */
export class OffsetMap<Value> {
  private root: Tree<Value> = null;

  get(offset: number): Value | undefined {
    const node = this.atOrAfter(offset);
    return node?.offset === offset ? node.value : undefined;
  }

  set(offset: number, value: Value): void {
    this.root = inserted(this.root, offset, value);
  }

  delete(offset: number): void {
    this.root = without(this.root, offset);
  }

  atOrAfter(offset: number): OffsetNode<Value> | undefined {
    let found: Node<Value> | undefined;
    for (let node = this.root; node !== null; node = node.offset >= offset ? node.left : node.right) {
      if (node.offset >= offset) found = node;
    }
    return found;
  }

  atOrBefore(offset: number): OffsetNode<Value> | undefined {
    let found: Node<Value> | undefined;
    for (let node = this.root; node !== null; node = node.offset <= offset ? node.right : node.left) {
      if (node.offset <= offset) found = node;
    }
    return found;
  }
}
