namespace SphereMpc;

/// <summary>How to search for the K best sequences. Both ways are exact.</summary>
public enum SearchMethod
{
    /// <summary>One pass with the tightest bounds that the problem allows.</summary>
    Fast,

    /// <summary>The paper's K sphere decodings in a row: the baseline.</summary>
    Paper,
}

/// <summary>Asks for the vectors u, with entries from a few levels, of least uᵀQu + 2fᵀu.</summary>
/// <param name="Q">Symmetric and positive definite, with at most 512 rows.</param>
/// <param name="F">An entry for each row of Q.</param>
/// <param name="Levels">The values that an entry may take, ascending; at most 255.</param>
/// <param name="Count">How many vectors to list, at most 10,000.</param>
public sealed record DecodingProblem(double[,] Q, IReadOnlyList<double> F, IReadOnlyList<double> Levels, int Count = 1)
{
    /// <summary>The step before u, which makes u a series of steps of this width.</summary>
    public IReadOnlyList<double>? Previous { get; init; }

    /// <summary>How many places in the levels an entry may move from one step to the next; null for any. Needs <see cref="Previous"/>.</summary>
    public int? MaxStep { get; init; }

    internal double Cost(double[] u)
    {
        double cost = 0;
        for (int row = 0; row < u.Length; row++)
        {
            double pull = 2 * F[row];
            for (int column = 0; column < u.Length; column++)
                pull += Q[row, column] * u[column];
            cost += u[row] * pull;
        }
        return cost;
    }
}

/// <summary>One vector that a search listed.</summary>
public sealed class Solution
{
    internal Solution(IReadOnlyList<double> u, double cost) => (U, Cost) = (u, cost);

    /// <summary>The entries.</summary>
    public IReadOnlyList<double> U { get; }

    /// <summary>uᵀQu + 2fᵀu.</summary>
    public double Cost { get; }
}

/// <summary>What a search found.</summary>
public sealed class DecodingResult
{
    internal DecodingResult(IReadOnlyList<Solution> solutions, long nodes, bool optimal) => (Solutions, Nodes, Optimal) = (solutions, nodes, optimal);

    /// <summary>Cheapest first; fewer than asked for if fewer exist.</summary>
    public IReadOnlyList<Solution> Solutions { get; }

    /// <summary>The accepted branches.</summary>
    public long Nodes { get; }

    /// <summary>False if the node budget stopped the search: the solutions are then only the best found.</summary>
    public bool Optimal { get; }
}
