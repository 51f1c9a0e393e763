namespace SphereMpc.Tests.Decoding;

internal static class Exactness
{
    public static int[][] Moves(int levels) =>
        [.. Enumerable.Range(0, levels * levels * levels).Select(index => new[] { index / (levels * levels), index / levels % levels, index % levels })];

    public static T[] AtEveryWidth<T>(IKernelFactory<T> factory, int levels) =>
    [
        Lanes.Specialise<T, OneLane>(factory, levels), Lanes.Specialise<T, Lanes128>(factory, levels),
        Lanes.Specialise<T, Lanes256>(factory, levels), Lanes.Specialise<T, Lanes512>(factory, levels),
    ];

    /// <summary>Runs the loop, and solves each of the controller's problems again from its Q and f.</summary>
    public static void Check(IPlant plant, Controller controller, SimulationOptions options, SearchMethod yardstick)
    {
        int problems = 0;
        var trace = Simulator.Run(plant, controller, options with
        {
            OnProblem = (name, problem, costs) =>
            {
                var expected = SphereDecoder.Solve(problem, yardstick);
                double rounding = 1e-12 * (problem.Q.Cast<double>().Sum(Math.Abs) + problem.F.Sum(Math.Abs));
                Assert.True(expected.Optimal);
                Assert.Equal(expected.Solutions.Count, costs.Length);
                Assert.All(costs, (cost, rank) => Assert.True(Math.Abs(cost - expected.Solutions[rank].Cost) <= rounding, $"{name} misses rank {rank}"));
                problems++;
            },
        });
        Assert.InRange(problems, trace.Steps.Count, int.MaxValue);
        Assert.DoesNotContain(true, trace.Steps.Unproven);
    }
}
