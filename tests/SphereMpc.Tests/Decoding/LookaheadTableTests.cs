using System.Numerics;

namespace SphereMpc.Tests.Decoding;

public unsafe class LookaheadTableTests
{
    private static SequenceSpace Space(int levels, int steps, int maxStep) =>
        new([.. Enumerable.Range(0, levels).Select(level => (double)level)], 3, steps, maxStep);

    private static int? Switching(int[] from, int[] to, int maxStep) =>
        from.Zip(to).All(leg => Math.Abs(leg.First - leg.Second) <= maxStep) ? from.Zip(to, (a, b) => (a - b) * (a - b)).Sum() : null;

    private static Complex Voltage(int[] move) => 1.5 * SystemTests.Runs.Vector(move[0], move[1], move[2]);

    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 1)]
    [InlineData(3, 2)]
    [InlineData(4, 2)]
    [InlineData(5, 1)]
    [InlineData(5, 4)]
    public void A_backward_pass_is_the_minimum_over_all_moves_at_every_width(int levels, int maxStep)
    {
        const int length = 32, switchCost = 900, floor = 200;
        var (random, moves) = (new Random(levels), Exactness.Moves(levels));
        Pinned<ushort> next = new(moves.Length * length), column = new(moves.Length * length), errors = new(length);
        foreach (ref ushort cost in next.Span)
            cost = (ushort)(random.Next(4) == 0 ? ushort.MaxValue : random.Next(floor, 30_000));
        foreach (ref ushort cost in errors.Span)
            cost = (ushort)random.Next(60_000);
        nint[] rows = [.. moves.Select((_, position) => (nint)(next.Start + (position * length)))];
        int Expected(int from, int point) => Math.Min(ushort.MaxValue, errors[point] - floor + moves.Index()
            .Min(to => next[(to.Index * length) + point] + (switchCost * Switching(moves[from], to.Item, maxStep))).Value);
        int[] expected = [.. Enumerable.Range(0, column.Length).Select(entry => Expected(entry / length, entry % length))];

        foreach (var pass in Exactness.AtEveryWidth(new BackwardPass.Factory(maxStep, length), levels))
        {
            fixed (nint* pointers = rows)
                Assert.Equal(expected.Min(), pass.Fill((ushort**)pointers, column.Start, errors.Start, switchCost, floor));
            Assert.Equal(expected, column.Span.ToArray().Select(cost => (int)cost));
        }

        // A pointer does not keep its array from the collector.
        GC.KeepAlive((next, column, errors));
    }

    /// <summary>With a model that is right, the error stays on the table's points, and only the rounding of its costs is left.</summary>
    [Theory]
    [InlineData(2, 1, 0, 1)]
    [InlineData(2, 1, 0.6, 2)]
    [InlineData(3, 1, 0, 3)]
    [InlineData(3, 2, 0.4, 4)]
    [InlineData(4, 1, 0.3, 5)]
    [InlineData(5, 1, 0, 6)]
    public void On_the_ideal_model_it_takes_the_first_move_of_the_optimum(int levels, int maxStep, double saliency, int seed)
    {
        const int steps = 8;
        var (random, moves, space) = (new Random(seed), Exactness.Moves(levels), Space(levels, 1, maxStep));
        var (penalty, turn) = (0.3 + (2 * random.NextDouble()), Complex.FromPolarCoordinates(1, 0.05));
        var size = PatchSize.For(penalty, saliency);
        LookaheadTable table = new(space, size, steps, 1);
        LookaheadSearch search = new(table, space, 1, 1);
        CandidateList list = new(1, 3);
        var drift = Complex.FromPolarCoordinates(0.6 * (levels - 1), random.NextDouble());
        Ripple now = new(drift, drift, Complex.FromPolarCoordinates(saliency, 1), turn, penalty);
        int[] last = moves.MinBy(move => (Voltage(move) + drift).Magnitude);
        int decided = 0;
        for (int step = 0; step < 30; step++)
        {
            int ahead = steps - (step % (steps / 2));
            last.Select(level => (byte)level).ToArray().CopyTo(space.Previous, 0);
            table.Advance(now);
            var optimum = Optimum(moves, maxStep, now, ahead, last);
            last = optimum.MinBy(first => first.Value).Key;
            if (search.TryOpen(now))
            {
                list.Clear(1);
                search.Search(list, 1);
                var chosen = moves.Single(move => move.SequenceEqual(list[0].ToArray().Select(level => (int)level)));
                Assert.InRange(optimum[chosen] - optimum[last], 0, 4 * steps / size.Scale);
                decided++;
            }
            now = now with { Free = now.Free + Voltage(last) + (now.Drift * turn), Drift = now.Drift * turn, Saliency = now.Saliency / (turn * turn) };
        }
        Assert.Equal(30 - (steps / 2), decided);
    }

    [Fact]
    public void A_short_list_is_the_start_of_a_list_of_all_sequences()
    {
        const int depth = 3, all = 8 * 8 * 8;
        var space = Space(2, depth, 1);
        LookaheadTable table = new(space, PatchSize.For(3, 0), 20, depth);
        LookaheadSearch search = new(table, space, depth, all);
        Ripple now = new(new(0.9, -0.2), new(0.3, 0.4), 0, 1, 3);
        for (int step = 0; step < 20; step++)
            table.Advance(now);
        double[] Costs(int count)
        {
            CandidateList list = new(count, space.Length);
            Assert.True(search.TryOpen(now) && search.Search(list, long.MaxValue).Proven);
            Assert.Equal(count, Enumerable.Range(0, list.Count).Select(rank => Convert.ToHexString(list[rank])).Distinct().Count());
            return [.. Enumerable.Range(0, list.Count).Select(list.Cost)];
        }

        var whole = Costs(all);

        Assert.All([1, 2, 7], count => Assert.Equal(whole[..count], Costs(count)));
        Assert.False(search.Search(new CandidateList(7, space.Length), budget: 2 * depth).Proven);
    }

    /// <summary>The least cost of each first move, by a forward recursion over the sums of the voltages.</summary>
    private static Dictionary<int[], double> Optimum(int[][] moves, int maxStep, Ripple now, int steps, int[] last)
    {
        var options = moves.ToDictionary(from => from, from => moves.Where(to => Switching(from, to, maxStep) is not null)
            .Select(to => (Move: to, Voltage: Voltage(to), Cost: now.Penalty * Switching(from, to, maxStep).Value)).ToArray());
        Dictionary<(int, int, int, int[]), double> known = [];
        double Taking(int step, Complex error, (int X, int Y) sum, int[] move)
        {
            sum = (sum.X + move[0] - move[2], sum.Y + move[1] - move[2]);
            if (known.TryGetValue((step, sum.X, sum.Y, move), out double cost))
                return cost;
            cost = (error.Magnitude * error.Magnitude) + (now.Saliency / Complex.Pow(now.Turn, 2 * step) * error * error).Real;
            var free = error + (now.Drift * Complex.Pow(now.Turn, step + 1));
            if (step + 1 < steps && error.Magnitude < 3)
                cost += options[move].Min(next => next.Cost + Taking(step + 1, free + next.Voltage, sum, next.Move));
            return known[(step, sum.X, sum.Y, move)] = cost + (error.Magnitude < 3 ? 0 : 1000);
        }
        return options[last].ToDictionary(first => first.Move, first => first.Cost + Taking(0, now.Free + first.Voltage, (0, 0), first.Move));
    }
}
