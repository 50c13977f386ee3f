// Makes a global of each variable that a procedure other than its owner uses: results, and what a closure captures.
import { type Procedure, type Variable, walk, walkNodes } from '../ir/ir.js';
import { ANY } from '../ir/ranges.js';

export function shareVariables(procedure: Procedure): void {
  const visit = ({ variable }: { readonly variable?: Variable }): void => {
    if (variable?.owner === undefined || variable.owner === procedure) return;
    variable.owner = undefined;
    variable.range = ANY;
  };
  walk(procedure.body, (statement) => {
    if (statement.kind === 'set') visit(statement);
    if ('node' in statement) walkNodes(statement.node, visit);
  });
}
