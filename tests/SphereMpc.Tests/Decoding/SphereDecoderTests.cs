using CsCheck;

namespace SphereMpc.Tests.Decoding;

public class SphereDecoderTests
{
    private static readonly double[][] LevelSets = [[-1, 1], [0, 1], [-1, 0, 1], [-1, -0.5, 0, 0.5, 1], [-3, -1, 0, 2], [2, 3, 7], [4]];

    public static TheoryData<SearchMethod, string> Cases => [.. Enum.GetValues<SearchMethod>()
        .SelectMany(search => "plain ties many far singular far-singular".Split(' ').Select(kind => (search, kind)))];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Lists_what_brute_force_lists(SearchMethod search, string kind) => Gen.Int.Array[150].Sample(
        seeds => Assert.All(seeds, seed =>
        {
            var problem = RandomProblem(new Random(seed), kind);
            var all = Feasible(problem).ToList();
            var expected = all.Select(u => Cost(problem, u)).Order().Take(problem.Count).ToList();

            var result = SphereDecoder.Solve(problem, search);

            Assert.True(result.Optimal);
            Assert.Equal(expected.Count, result.Solutions.Select(solution => string.Join(' ', solution.U)).Distinct().Count());
            double rounding = 1e-12 * (problem.Q.Cast<double>().Sum(Math.Abs) + problem.F.Sum(Math.Abs)) * problem.Levels.Max(level => level * level);
            Assert.All(result.Solutions, (solution, rank) =>
            {
                Assert.Contains(all, u => u.SequenceEqual(solution.U));
                Assert.Equal(expected[rank], Cost(problem, solution.U), rounding);
                Assert.Equal(expected[rank], solution.Cost, rounding);
            });
        }),
        seed: "0000018ab1c2",
        iter: 1);

    [Theory]
    [InlineData(SearchMethod.Fast)]
    [InlineData(SearchMethod.Paper)]
    public void A_spent_budget_gives_a_feasible_answer_that_is_flagged(SearchMethod search)
    {
        var random = new Random(5);
        var problem = new DecodingProblem(Gram(random, 24, 24, 0.1, false), [.. Enumerable.Range(0, 24).Select(_ => random.NextDouble())], [-1, 0, 1], 3)
        {
            Previous = [1, -1, 0],
            MaxStep = 1,
        };

        var result = SphereDecoder.Solve(problem, search, nodeBudget: 10);

        Assert.False(result.Optimal);
        Assert.Equal(10, result.Nodes);
        Assert.True(KeepsStepLimit(problem, result.Solutions[0].U));
        Assert.Equal(Cost(problem, result.Solutions[0].U), result.Solutions[0].Cost, 1e-9);
    }

    [Theory]
    [InlineData(SearchMethod.Fast)]
    [InlineData(SearchMethod.Paper)]
    public void Exact_ties_go_to_the_lower_levels(SearchMethod search)
    {
        var result = SphereDecoder.Solve(new(new double[,] { { 1, 0 }, { 0, 1 } }, [0, 0], [-1, 1], 3), search);

        Assert.Equal([[-1, -1], [-1, 1], [1, -1]], result.Solutions.Select(solution => solution.U.ToArray()));
    }

    [Theory]
    [InlineData(1, 2, 2, 1, "positive definite")]
    [InlineData(1, 1, 1, 1, "positive definite")]
    [InlineData(1e-300, 0, 0, 1, "below 1e-50")]
    [InlineData(1, 0.5, 0, 1, "symmetric")]
    [InlineData(1, 0, 0, double.NaN, "finite")]
    public void Refuses_a_bad_matrix(double a, double b, double c, double d, string cause)
    {
        var error = Assert.Throws<ArgumentException>(() => SphereDecoder.Solve(new(new[,] { { a, b }, { c, d } }, [0, 0], [-1, 1])));

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(SearchMethod.Fast)]
    [InlineData(SearchMethod.Paper)]
    public void Costs_far_below_the_scale_of_the_largest_level_still_rank(SearchMethod search)
    {
        var problem = new DecodingProblem(new[,] { { 2e7, 0, 0 }, { 0, 1e-12, 0 }, { 0, 0, 1e-9 } }, [-0.2, 0.4, 0.1], [1e-8, 1e-7, 3e-7, 2000], 20);

        var costs = SphereDecoder.Solve(problem, search).Solutions.Select(solution => solution.Cost);

        Assert.Equal(Feasible(problem).Select(u => Cost(problem, u)).Order().Take(20), costs, (left, right) => Math.Abs(left - right) <= 1e-12 * Math.Abs(left));
    }

    private static DecodingProblem RandomProblem(Random random, string kind)
    {
        double[] levels = LevelSets[random.Next(LevelSets.Length)];
        int width = random.Next(1, 4), longest = levels.Length > 3 ? 4 : 7;
        int size = width * random.Next(1, (longest / width) + 1);
        bool singular = kind.EndsWith("singular", StringComparison.Ordinal), whole = kind == "ties";
        double reach = kind.StartsWith("far", StringComparison.Ordinal) ? 1000 : 3;
        var problem = new DecodingProblem(
            Gram(random, size, singular ? (size + 1) / 2 : size, singular ? 1e-11 : whole ? 1 : 0.05, whole),
            [.. Enumerable.Range(0, size).Select(_ => whole ? random.Next(-1, 2) : reach * ((2 * random.NextDouble()) - 1))],
            levels,
            kind == "many" ? 90 : random.Next(1, 12));
        return random.Next(2) == 0 ? problem : problem with { Previous = random.GetItems(levels, width), MaxStep = random.Next(0, 3) };
    }

    private static double[,] Gram(Random random, int size, int rank, double ridge, bool whole)
    {
        var rows = Enumerable.Range(0, rank).Select(_ => Enumerable.Range(0, size).Select(_ => whole ? random.Next(-1, 2) : (2 * random.NextDouble()) - 1).ToArray()).ToList();
        var gram = new double[size, size];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                gram[i, j] = rows.Sum(row => row[i] * row[j]) + (i == j ? ridge : 0);
        }
        return gram;
    }

    private static IEnumerable<double[]> Feasible(DecodingProblem problem) => problem.F
        .Aggregate((IEnumerable<double[]>)[[]], (prefixes, _) => prefixes.SelectMany(prefix => problem.Levels.Select(level => (double[])[.. prefix, level])))
        .Where(u => KeepsStepLimit(problem, u));

    private static bool KeepsStepLimit(DecodingProblem problem, IReadOnlyList<double> u)
    {
        var places = (problem.Previous ?? []).Concat(u).Select(value => problem.Levels.ToList().IndexOf(value)).ToList();
        return problem.Previous is null || places.Zip(places.Skip(problem.Previous.Count)).All(pair => Math.Abs(pair.First - pair.Second) <= problem.MaxStep);
    }

    private static double Cost(DecodingProblem problem, IReadOnlyList<double> u) =>
        u.Select((ui, i) => ui * ((2 * problem.F[i]) + u.Select((uj, j) => problem.Q[i, j] * uj).Sum())).Sum();
}
