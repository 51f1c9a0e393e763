using SphereMpc.Decoding;
using static System.FormattableString;

namespace SphereMpc;

/// <summary>Lists the best solutions of an integer least-squares problem exactly.</summary>
public static class SphereDecoder
{
    internal const int MostVariables = 512;
    internal const int MostSolutions = 10_000;
    internal const long DefaultNodeBudget = 200_000_000;
    private const double LargestEntry = 1e50;

    /// <summary>Solves one problem. The same problem always gives the same list, ties included.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="search">The search to use.</param>
    /// <param name="nodeBudget">The search stops after this many nodes, and its result then says that it is not proven.</param>
    /// <exception cref="ArgumentException">The problem is malformed or past a limit; the message says how.</exception>
    public static DecodingResult Solve(DecodingProblem problem, SearchMethod search = SearchMethod.Fast, long nodeBudget = DefaultNodeBudget)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(nodeBudget);
        (Hessian hessian, SequenceSpace space) = Prepare(problem);
        CandidateList list = new(problem.Count, space.Length);
        IDenseSearch searcher = IDenseSearch.Create(search, hessian, space, anyScale: true);
        LinearTerm linear = new(hessian);
        problem.F.ToArray().CopyTo(linear.Both);
        linear.FindCentre();
        Effort effort = searcher.Search(linear, list, nodeBudget);
        Solution[] solutions = [.. Enumerable.Range(0, list.Count)
            .Select(rank => list[rank].ToArray().Select(level => space.Levels[level]).ToArray())
            .Select(u => new Solution(u, problem.Cost(u)))
            .OrderBy(solution => solution.Cost)];

        // The kernels work through pointers, which alone would not keep their memory alive.
        GC.KeepAlive(searcher);
        GC.KeepAlive(list);
        GC.KeepAlive(linear);
        return new DecodingResult(solutions, effort.Nodes, effort.Proven);
    }

    /// <summary>Throws what <see cref="Solve"/> would, without searching.</summary>
    internal static void Validate(DecodingProblem problem) => Prepare(problem);

    private static (Hessian Hessian, SequenceSpace Space) Prepare(DecodingProblem problem)
    {
        int size = problem.F.Count;
        Require.That(size is >= 1 and <= MostVariables, $"f has {size} entries; it needs 1 to {MostVariables}.");
        Require.That(problem.Q.GetLength(0) == size && problem.Q.GetLength(1) == size, $"Q must be {size} by {size}, as f has {size} entries.");
        Require.That(problem.Count is >= 1 and <= MostSolutions, $"count is {problem.Count}; it must be 1 to {MostSolutions}.");
        RequireFinite("Q", problem.Q.Cast<double>());
        RequireFinite("f", problem.F);
        RequireFinite("levels", problem.Levels);
        return (Factor(problem.Q), Space(problem));
    }

    private static void RequireFinite(string name, IEnumerable<double> values) =>
        Require.That(values.All(value => Math.Abs(value) <= LargestEntry), $"{name} must hold finite numbers of magnitude at most 1e50.");

    private static unsafe Hessian Factor(double[,] matrix)
    {
        Hessian hessian = new(matrix.GetLength(0));
        for (int row = 0; row < hessian.Size; row++)
        {
            for (int column = 0; column < hessian.Size; column++)
            {
                (double entry, double mirror) = (matrix[row, column], matrix[column, row]);
                if (Math.Abs(entry - mirror) > 1e-9 * (Math.Abs(matrix[row, row]) + Math.Abs(matrix[column, column])))
                    throw new ArgumentException(Invariant($"Q is not symmetric: row {row + 1}, column {column + 1} is {entry}, but its mirror is {mirror}. Use (Q + Qᵀ)/2."));
                hessian.Row(row)[column] = (entry + mirror) / 2;
            }
        }
        Require.That(hessian.Factor(), "Q is not positive definite. If it is only singular, as a switching penalty of 0 makes it, add a small number to its diagonal.");
        Require.That(Enumerable.Range(0, hessian.Size).All(row => matrix[row, row] >= 1 / LargestEntry), "Q has a diagonal entry below 1e-50. Scale Q and f up.");
        return hessian;
    }

    private static SequenceSpace Space(DecodingProblem problem)
    {
        double[] levels = [.. problem.Levels];
        SequenceSpace.RequireLevels(levels);
        Require.That(problem.MaxStep is null or >= 0, "max_step must not be negative.");
        Require.That(problem.MaxStep is null || problem.Previous is not null, "max_step needs previous, the step before the first.");
        int size = problem.F.Count, width = problem.Previous?.Count ?? size;
        Require.That(width > 0 && size % width == 0, $"previous has {width} entries, which does not divide the {size} of f into whole steps.");
        SequenceSpace space = new(levels, width, size / width, problem.MaxStep ?? levels.Length);
        for (int entry = 0; entry < problem.Previous?.Count; entry++)
        {
            int level = Array.IndexOf(levels, problem.Previous[entry]);
            Require.That(level >= 0, Invariant($"previous holds {problem.Previous[entry]}, which is not one of the levels."));
            space.Previous[entry] = (byte)level;
        }
        return space;
    }
}
