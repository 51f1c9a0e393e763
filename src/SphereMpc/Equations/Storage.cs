namespace SphereMpc.Equations;

/// <summary>The numbers behind some storages. It grows while equations are written, and not after they are compiled.</summary>
internal sealed class Bank(double[] values)
{
    public double[] Values { get; private set; } = values;

    /// <summary>Makes room for one number, or for an array of a shape.</summary>
    public Storage Add(string nameInC, params int[] shape)
    {
        Storage storage = new(this, Values.Length, nameInC, shape);
        Values = [.. Values, .. new double[shape.Aggregate(1, (size, length) => size * length)]];
        return storage;
    }
}

/// <summary>A number or an array that equations read or write, row by row in a bank and under a name in C.</summary>
internal sealed record Storage(Bank Bank, int Offset, string NameInC, params int[] Shape)
{
    /// <summary>Whether it is a table of constants, which the printed C must define.</summary>
    public bool IsTable { get; init; }

    public Real Load(params Real[] subscripts) => new(Node.Load(this, Real.Nodes(subscripts)));

    public Node Store(Real value, params Real[] subscripts) => Node.Store(this, Real.Nodes(subscripts), value.Node);
}
