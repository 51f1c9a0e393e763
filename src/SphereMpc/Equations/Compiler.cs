using System.Linq.Expressions;
using System.Reflection;
using static System.Linq.Expressions.Expression;

namespace SphereMpc.Equations;

/// <summary>Turns a routine into machine code that reads and writes its banks, and allocates nothing.</summary>
internal sealed class Compiler
{
    private static readonly MethodInfo Truncate = new Func<double, int>(double.ConvertToIntegerNative<int>).Method;

    private static readonly Dictionary<Operation, Delegate> Methods = new()
    {
        [Operation.Abs] = new Func<double, double>(Math.Abs),
        [Operation.Sqrt] = new Func<double, double>(Math.Sqrt),
        [Operation.Exp] = new Func<double, double>(Math.Exp),
        [Operation.Log] = new Func<double, double>(Math.Log),
        [Operation.Round] = new Func<double, double>(Math.Round),
        [Operation.Floor] = new Func<double, double>(Math.Floor),
        [Operation.Atan2] = new Func<double, double, double>(Math.Atan2),
        [Operation.Min] = new Func<double, double, double>(double.MinNative),
        [Operation.Max] = new Func<double, double, double>(double.MaxNative),
    };

    private readonly Routine routine;
    private readonly List<ParameterExpression> locals = [];
    private readonly Dictionary<Bank, ParameterExpression> banks = [];
    private readonly Dictionary<(Node Node, int Index), ParameterExpression> values = [];

    private Compiler(Routine routine) => this.routine = routine;

    public static Action Compile(Routine routine)
    {
        if (routine.Body.Nodes.Count == 0)
            return () => { };
        Compiler compiler = new(routine);
        Expression[] body = compiler.Statements(routine.Body);
        IEnumerable<Expression> arrays = compiler.banks.Select(bank => Assign(bank.Value, Constant(bank.Key.Values)));
        return Lambda<Action>(Block(typeof(void), compiler.locals, [.. arrays, .. body])).Compile();
    }

    private Expression[] Statements(Scope scope) =>
    [
        .. scope.Nodes.Where(node => !node.IsConstant && !node.IsCondition).Select(node => node switch
        {
            Branch branch => (Expression)Statement(branch),
            Loop loop => Statement(loop),
            { Operation: Operation.Store } => Assign(Element(node.Storage!, node.Operands[1..]), Value(node.Operands[0])),
            _ => Assign(Local(node, 0), Formula(node)),
        }),
    ];

    private ConditionalExpression Statement(Branch branch)
    {
        BlockExpression Arm(Scope scope, Func<int, Node> source) => Block(
            typeof(void),
            [.. Statements(scope), .. routine.ValuesOf(branch).Select(index => Assign(Local(branch, index), Value(source(index))))]);
        Scope[] arms = routine.Inside(branch);
        return IfThenElse(Value(branch.Condition), Arm(arms[0], branch.Then), Arm(arms[1], branch.Otherwise));
    }

    private BlockExpression Statement(Loop loop)
    {
        int[] carried = routine.ValuesOf(loop);
        ParameterExpression counter = values[(loop, -1)] = NewLocal(typeof(int));
        ParameterExpression[] next = [.. carried.Select(_ => NewLocal(typeof(double)))];
        LabelTarget again = Label();
        return Block(
            typeof(void),
            [
                .. carried.Select(index => Assign(Local(loop, index), Value(loop.Carried[index].First))),
                Assign(counter, Constant(0)),
                Label(again),
                .. Statements(routine.Inside(loop)[0]),
                .. carried.Zip(next, (index, local) => Assign(local, Value(loop.Carried[index].Next))),
                .. carried.Zip(next, (index, local) => Assign(Local(loop, index), local)),
                IfThen(LessThan(PreIncrementAssign(counter), Constant(loop.Passes)), Goto(again)),
            ]);
    }

    private Expression Formula(Node node) => node.Operation switch
    {
        Operation.Load => Element(node.Storage!, node.Operands),
        Operation.Add => Add(Value(node.Operands[0]), Value(node.Operands[1])),
        Operation.Subtract => Subtract(Value(node.Operands[0]), Value(node.Operands[1])),
        Operation.Multiply => Multiply(Value(node.Operands[0]), Value(node.Operands[1])),
        Operation.Divide => Divide(Value(node.Operands[0]), Value(node.Operands[1])),
        Operation.Negate => Negate(Value(node.Operands[0])),
        Operation.Less => LessThan(Value(node.Operands[0]), Value(node.Operands[1])),
        Operation.LessOrEqual => LessThanOrEqual(Value(node.Operands[0]), Value(node.Operands[1])),
        Operation.And => AndAlso(Value(node.Operands[0]), Value(node.Operands[1])),
        Operation.Or => OrElse(Value(node.Operands[0]), Value(node.Operands[1])),
        Operation.Not => Not(Value(node.Operands[0])),
        _ => Call(Methods[node.Operation].Method, node.Operands.Select(Value)),
    };

    private Expression Value(Node node) => node switch
    {
        { IsConstant: true } => Constant(node.Value),
        { IsCondition: true } => Formula(node),
        { Operation: Operation.Variable, Index: < 0 } => Convert(Subscript(node), typeof(double)),
        { Operation: Operation.Variable or Operation.Result } => Local(Routine.ValueOf(node).Block, node.Index),
        _ => Local(node, 0),
    };

    private Expression Subscript(Node node) => node switch
    {
        { IsConstant: true } => Constant((int)node.Value),
        { Operation: Operation.Variable, Index: < 0 } => values[Routine.ValueOf(node)],
        _ => Call(Truncate, Value(node)),
    };

    private IndexExpression Element(Storage storage, Node[] subscripts)
    {
        Expression place = Constant(0);
        foreach ((Node subscript, int length) in subscripts.Zip(storage.Shape))
            place = Add(Multiply(place, Constant(length)), Subscript(subscript));
        if (!banks.TryGetValue(storage.Bank, out ParameterExpression? array))
            array = banks[storage.Bank] = NewLocal(typeof(double[]));
        return ArrayAccess(array, Add(place, Constant(storage.Offset)));
    }

    private ParameterExpression Local(Node node, int index) =>
        values.TryGetValue((node, index), out ParameterExpression? known) ? known : values[(node, index)] = NewLocal(typeof(double));

    private ParameterExpression NewLocal(Type type)
    {
        locals.Add(Variable(type));
        return locals[^1];
    }
}
