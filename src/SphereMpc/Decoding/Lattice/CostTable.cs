using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc;

/// <summary>
/// For each step, position and class of the voltages' sum so far, a lower bound on all that taking the position leads to in the
/// lossless problem (a = 1): its toll, the errors from its own on, and the tolls and switching after it.
/// </summary>
/// <remarks>Lanes are classes. The switching cost is a sum over legs, so its minimum over 27 positions is three passes over triples.</remarks>
internal sealed unsafe class CostTable<TLanes>
    where TLanes : struct, ILanes<TLanes>
{
    private const int Row = Lanes.Row, Block = Positions.Count * Row;

    private readonly Torus torus;
    private readonly Positions positions;
    private readonly int horizon, size;
    private readonly bool jumps;

    // [step][32 classes][position][class], with rows to spare for a column of whole registers.
    private readonly Pinned<ushort> bounds;

    // [position][class after the step, twice over]: the step being built, before it is rotated by each position's voltage.
    private readonly Pinned<ushort> arrivals;
    private readonly Pinned<ushort> errorCosts;
    private readonly Pinned<ushort> halfway = new(Block);
    private readonly Pinned<int> sources = new(Positions.Count);

    public CostTable(Torus torus, Positions positions, int horizon, int maxStep)
    {
        (this.torus, this.positions, this.horizon, size, jumps) = (torus, positions, horizon, torus.Size, maxStep > 1);
        bounds = new((horizon * Positions.Count * size) + (Row * Row));
        arrivals = new(Positions.Count * 2 * size);
        errorCosts = new(horizon * size);
        for (int position = 0; position < Positions.Count; position++)
            sources[position] = (position * 2 * size) + torus.Shifts[position];
    }

    /// <summary>The bounds of all positions at a step, from a class, for <see cref="ILanes{T}.LoadColumn"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public ushort* Column(int step, int fromClass) => bounds.Start + (((step * size) + (fromClass & -Row)) * Positions.Count) + (fromClass & (Row - 1));

    /// <summary>Fills the table backwards from the last step, in units of 1/scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Build(RelaxedPath path, double scale, int switchCost)
    {
        Complex offset = default;
        for (int step = 0; step < horizon; step++)
            torus.FillCosts(errorCosts.Start + (step * size), offset += path.Steps[step].Drift, (float)scale);
        FillLastArrivals(errorCosts.Start + ((horizon - 1) * size));
        int jumpCost = jumps ? Math.Min(4 * switchCost, ushort.MaxValue) : ushort.MaxValue;
        for (int step = horizon - 1; step >= 0; step--)
        {
            if (step < path.TolledSteps)
                AddTolls(path.Steps[step], scale);
            for (int first = 0; first < size; first += TLanes.Count)
                Rotate(Column(step, first), arrivals.Start + first);
            for (int first = 0; step > 0 && first < size; first += TLanes.Count)
                StepBack(Column(step, first), arrivals.Start + first, errorCosts.Start + ((step - 1) * size) + first, switchCost, jumpCost);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void FillLastArrivals(ushort* errors)
    {
        nint half = size;
        for (int first = 0; first < size; first += TLanes.Count)
        {
            TLanes cost = TLanes.Load(errors + first);
            ushort* row = arrivals.Start + first;
            for (int position = 0; position < Positions.Count; position++, row += 2 * half)
                StoreTwice(cost, row, half);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTolls(in PathStep step, double scale)
    {
        for (int position = 0; position < Positions.Count; position++)
        {
            TLanes toll = TLanes.All(double.ConvertToIntegerNative<int>(double.ClampNative(step.Toll(positions[position]->Voltage) * scale, 0, ushort.MaxValue)));
            ushort* row = arrivals.Start + (position * 2 * size);
            for (int first = 0; first < 2 * size; first += TLanes.Count)
                (TLanes.Load(row + first) + toll).Store(row + first);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private void Rotate(ushort* rows, ushort* from)
    {
        int* source = sources.Start;
        for (int triple = 0; triple < 9; triple++, source += 3, rows += 3 * Row)
        {
            TLanes.Load(from + source[0]).Store(rows);
            TLanes.Load(from + source[1]).Store(rows + Row);
            TLanes.Load(from + source[2]).Store(rows + (2 * Row));
        }
    }

    /// <summary>From one step's bounds to the arrivals of the step before: the best next position, plus the error on arrival.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepBack(ushort* rows, ushort* earlier, ushort* errors, int switchCost, int jumpCost)
    {
        TLanes one = TLanes.All(switchCost), two = TLanes.All(jumpCost);
        ushort* plane = halfway.Start;
        for (int legA = 0; legA < 3; legA++, rows += 9 * Row, plane += 9 * Row)
        {
            Spread(TLanes.Load(rows), TLanes.Load(rows + Row), TLanes.Load(rows + (2 * Row)), one, two, out TLanes v0, out TLanes v1, out TLanes v2);
            Spread(TLanes.Load(rows + (3 * Row)), TLanes.Load(rows + (4 * Row)), TLanes.Load(rows + (5 * Row)), one, two, out TLanes v3, out TLanes v4, out TLanes v5);
            Spread(TLanes.Load(rows + (6 * Row)), TLanes.Load(rows + (7 * Row)), TLanes.Load(rows + (8 * Row)), one, two, out TLanes v6, out TLanes v7, out TLanes v8);
            SpreadInto(plane, v0, v3, v6, one, two);
            SpreadInto(plane + Row, v1, v4, v7, one, two);
            SpreadInto(plane + (2 * Row), v2, v5, v8, one, two);
        }
        TLanes error = TLanes.Load(errors);
        nint half = size;
        plane = halfway.Start;
        for (int others = 0; others < 9; others++, plane += Row, earlier += 2 * half)
        {
            Spread(TLanes.Load(plane), TLanes.Load(plane + (9 * Row)), TLanes.Load(plane + (18 * Row)), one, two, out TLanes low, out TLanes middle, out TLanes high);
            StoreTwice(low + error, earlier, half);
            StoreTwice(middle + error, earlier + (18 * half), half);
            StoreTwice(high + error, earlier + (36 * half), half);
        }
    }

    /// <summary>For each level of one leg, the best of staying, moving one level and moving two.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Spread(TLanes low, TLanes middle, TLanes high, TLanes one, TLanes two, out TLanes fromLow, out TLanes fromMiddle, out TLanes fromHigh)
    {
        TLanes toMiddle = middle + one;
        fromLow = TLanes.Min(TLanes.Min(low, toMiddle), high + two);
        fromMiddle = TLanes.Min(middle, TLanes.Min(low, high) + one);
        fromHigh = TLanes.Min(TLanes.Min(high, toMiddle), low + two);
    }

    [MethodImpl(Lanes.Inline)]
    private static void SpreadInto(ushort* rows, TLanes low, TLanes middle, TLanes high, TLanes one, TLanes two)
    {
        Spread(low, middle, high, one, two, out TLanes fromLow, out TLanes fromMiddle, out TLanes fromHigh);
        fromLow.Store(rows);
        fromMiddle.Store(rows + (3 * Row));
        fromHigh.Store(rows + (6 * Row));
    }

    [MethodImpl(Lanes.Inline)]
    private static void StoreTwice(TLanes value, ushort* row, nint half)
    {
        value.Store(row);
        value.Store(row + half);
    }
}
