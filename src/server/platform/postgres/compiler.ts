import {
  type BinaryOperationNode,
  OperatorNode,
  PostgresQueryCompiler,
  PrimitiveValueListNode,
  ValueListNode,
} from 'kysely';

/** SQLite takes `in ()`, so this does too. Kysely's plugin for it copies every query, which doubles their cost. */
export class EmptyListCompiler extends PostgresQueryCompiler {
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const { operator, rightOperand: list } = node;
    const isEmptyList = (PrimitiveValueListNode.is(list) || ValueListNode.is(list)) && list.values.length === 0;
    if (isEmptyList) this.append(OperatorNode.is(operator) && operator.operator === 'not in' ? 'true' : 'false');
    else super.visitBinaryOperation(node);
  }
}
