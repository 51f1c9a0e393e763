using System.Numerics;

namespace SphereMpc.Tests.Decoding;

public class LatticeSearchTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 24)];

    /// <summary>Without loss, sequences with the same sum of voltages and last position share their future, so a trellis is exact.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Long_lossless_horizons_get_the_lists_of_a_trellis(int seed)
    {
        var random = new Random(seed);
        var problem = Problem.Random(random, random.Next(12, 31), decay: 1, far: seed % 3 == 0 ? 12 : 1, levels: seed < 16 ? 3 : 2);

        var list = problem.Solve();

        var costs = list.Select(problem.Cost).ToList();
        Assert.Equal(list.Count, list.Select(Convert.ToHexString).Distinct().Count());
        Assert.All(list, sequence => Assert.True(problem.Space.Allows(sequence)));
        Assert.Equal(problem.Trellis(costs[^1] + 1e-6), costs, (left, right) => Math.Abs(left - right) < 1e-9);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_register_width_takes_the_same_path(int seed)
    {
        var random = new Random(seed);
        var problem = Problem.Random(random, random.Next(1, 16), 1 - (0.02 * random.NextDouble()), far: seed % 2 == 0 ? 40 : 1, levels: 2 + (seed / 6));
        RelaxedPath path = new(problem.Space);
        var searches = Exactness.AtEveryWidth(new LatticeSearch.Factory(problem.Space, path, 32 << (seed % 4)), problem.Space.Levels.Length);

        var narrow = problem.Solve(searches[0], path, out long nodes);

        foreach (var search in searches[1..])
        {
            Assert.Equal(narrow, problem.Solve(search, path, out long wideNodes));
            Assert.Equal(nodes, wideNodes);
        }
    }

    [Fact]
    public void The_loss_bound_takes_no_less_than_the_norm_of_a_running_sum() => Assert.All(Enumerable.Range(1, 50), length => Assert.InRange(
        MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(length, length, (row, column) => column < row ? 1.0 : 0).L2Norm(), 0, LossBound.SumNorm(length)));

    [Fact]
    public void A_list_longer_than_the_room_for_nodes_holds_every_sequence_in_order()
    {
        var problem = Problem.Random(new Random(3), 3, 0.9, 2) with { Space = new([-1, 0, 1], 3, 3, 2), Count = 20_000 };
        var wide = Problem.Random(new Random(4), 4, 0.9, 2) with { Space = new([-1, 0, 1], 3, 4, 1), Count = 9000 };

        foreach (var each in new[] { problem, wide })
        {
            var all = Enumerable.Range(0, each.Drifts.Length)
                .Aggregate((IEnumerable<byte[]>)[[]], (heads, _) => heads.SelectMany(head => each.Moves.Select(move => (byte[])[.. head, .. move.Select(level => (byte)level)])))
                .Where(sequence => each.Space.Allows(sequence));

            var list = each.Solve();

            Assert.Equal(all.Select(each.Cost).Order().Take(each.Count), list.Select(each.Cost), (left, right) => Math.Abs(left - right) < 1e-9);
        }
    }

    [Theory]
    [InlineData(GridError.Current)]
    [InlineData(GridError.Power)]
    public void A_start_up_at_thirty_steps_needs_few_nodes(GridError error)
    {
        var solver = Turbine.Run(0.02, new() { Horizon = 30 }, Turbine.Idle, grid: new() { Error = error }).Summarize().Solver;

        // The count includes each further sequence of positions behind the same voltages.
        Assert.InRange(solver.NodesMax, 60, 1100);
    }

    private sealed record Problem(SequenceSpace Space, Complex[] Drifts, double Decay, double Penalty, int Count)
    {
        public static Problem Random(Random random, int horizon, double decay, double far, int levels = 3)
        {
            Complex Within(double radius) => Complex.FromPolarCoordinates(radius * random.NextDouble(), Math.Tau * random.NextDouble());
            var space = new SequenceSpace([.. Enumerable.Range(0, levels).Select(level => (double)level)], 3, horizon, random.Next(1, levels));
            random.GetItems([.. Enumerable.Range(0, levels).Select(level => (byte)level)], space.Previous);
            var (emf, error) = (Within(0.8 * (levels - 1)), Within(far));
            Complex[] drifts = [.. Enumerable.Range(0, horizon).Select(step => (emf * SpaceVector.Turn(0.03 * step)) + (step == 0 ? error : 0))];
            return new(space, drifts, decay, random.Next(4) == 0 ? 2e-6 : random.NextDouble(), random.Next(1, 11));
        }

        public int[][] Moves { get; } = Exactness.Moves(Space.Levels.Length);

        public List<byte[]> Solve()
        {
            RelaxedPath path = new(Space);
            return Solve(LatticeSearch.Create(Space, path, 32), path, out _);
        }

        public unsafe List<byte[]> Solve(LatticeSearch search, RelaxedPath path, out long nodes)
        {
            for (int step = 0; step < Drifts.Length; step++)
                (path.Steps[step].Carry, path.Steps[step].Drift) = (PlaneMap.Scaling(Decay), Drifts[step]);
            search.Prepare(Leakage.Of(1 - Decay), Penalty);
            var list = new CandidateList(Count, Space.Length);
            (nodes, bool proven) = search.Search(list, long.MaxValue);
            Assert.True(proven);
            return [.. Enumerable.Range(0, list.Count).Select(rank => list[rank].ToArray())];
        }

        public double Cost(byte[] sequence)
        {
            (Complex error, double cost) = (0, 0);
            for (int entry = 0; entry < sequence.Length; entry++)
            {
                cost += Penalty * Math.Pow(sequence[entry] - (entry < 3 ? Space.Previous[entry] : sequence[entry - 3]), 2);
                if (entry % 3 != 0)
                    continue;
                error = (Decay * error) + Drifts[entry / 3] + (1.5 * SpaceVector.FromPhases(sequence[entry], sequence[entry + 1], sequence[entry + 2]));
                cost += error.Square();
            }
            return cost;
        }

        /// <summary>The least costs up to a ceiling, dropping a state only once it has itself cost more than that.</summary>
        public IEnumerable<double> Trellis(double ceiling)
        {
            var states = new Dictionary<(int X, int Y, int Last), List<double>> { [(0, 0, Positions.Of(Space.Previous, Space.Levels.Length))] = [0] };
            Complex drift = 0;
            foreach (var step in Drifts)
            {
                drift += step;
                var next = new Dictionary<(int X, int Y, int Last), List<double>>();
                foreach (var ((x, y, last), costs) in states)
                {
                    for (int move = 0; move < Moves.Length; move++)
                    {
                        (int[] to, int[] from) = (Moves[move], Moves[last]);
                        (int a, int b, int c) = (Math.Abs(to[0] - from[0]), Math.Abs(to[1] - from[1]), Math.Abs(to[2] - from[2]));
                        var key = (X: x + to[0] - to[2], Y: y + to[1] - to[2], move);
                        double added = (drift + (1.5 * SpaceVector.FromPhases(key.X, key.Y, 0))).Square() + (Penalty * ((a * a) + (b * b) + (c * c)));
                        if (Math.Max(a, Math.Max(b, c)) <= Space.MaxStep && costs[0] + added <= ceiling)
                            (next.TryGetValue(key, out var known) ? known : next[key] = []).AddRange(costs.Select(cost => cost + added));
                    }
                }
                states = next.ToDictionary(state => state.Key, state => state.Value.Order().Take(Count).ToList());
            }
            return states.Values.SelectMany(costs => costs).Order().Take(Count);
        }
    }
}
