using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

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
    private readonly int horizon, size, stepStride;
    private readonly bool jumps, rowIsRegister;

    // [step][32 classes][position][class], with rows to spare for a column of whole registers.
    private readonly Pinned<ushort> bounds;

    // [position][class after the step, twice over], so that an unaligned load rotates a row that spans several registers.
    private readonly Pinned<ushort> arrivals;

    // [position][class]: the same rotation as a shuffle, for a row that fits one register.
    private readonly Pinned<ushort> rotations = new(Block);
    private readonly Pinned<ushort> errorCosts;
    private readonly Pinned<ushort> halfway = new(Block);

    public CostTable(Torus torus, Positions positions, int horizon, int maxStep)
    {
        (this.torus, this.positions, this.horizon, size, jumps) = (torus, positions, horizon, torus.Size, maxStep > 1);
        stepStride = size * Positions.Count;
        rowIsRegister = size == TLanes.Count;
        bounds = new((horizon * stepStride) + (Row * Row));
        arrivals = new(Positions.Count * 2 * size);
        errorCosts = new(horizon * size);
        for (int entry = 0; entry < Block; entry++)
            rotations[entry] = (ushort)((entry + torus.Shifts[entry / Row]) % Row);
    }

    /// <summary>The bounds of all positions at a step, from a class, for <see cref="ILanes{T}.LoadColumn"/>.</summary>
    [MethodImpl(Lanes.Inline)]
    public ushort* Column(int step, int fromClass)
    {
        Debug.Assert((uint)step < (uint)horizon && (uint)fromClass < (uint)size);
        return bounds.Start + (uint)((step * stepStride) + ((fromClass & -Row) * (Positions.Count - 1)) + fromClass);
    }

    /// <summary>Fills the table backwards from the last step, in units of 1/scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Build(RelaxedPath path, double scale, int switchCost)
    {
        Debug.Assert(switchCost is >= 0 and <= ushort.MaxValue);
        for (int step = horizon - 1; step >= 0; step--)
            torus.FillCosts(errorCosts.Start + (step * size), path.Steps[step].Offset, (float)scale);
        int jumpCost = jumps ? Lanes.Lesser(4 * switchCost, ushort.MaxValue) : ushort.MaxValue;
        for (int step = horizon - 1; step >= 0; step--)
        {
            for (int first = 0; first < size; first += TLanes.Count)
            {
                if (step == horizon - 1)
                    ArriveLast(step, first);
                else
                    Arrive(step, first, switchCost, jumpCost);
            }
            if (!rowIsRegister)
                Rotate(step);
            if (step < path.TolledSteps)
                AddTolls(step, path.Steps[step], scale);
        }
    }

    /// <summary>After the last step, only its error is left to pay.</summary>
    [MethodImpl(Lanes.Inline)]
    private void ArriveLast(int step, int first)
    {
        TLanes error = TLanes.Load(errorCosts.Start + (step * size) + first);
        Destination to = DestinationOf(step, first);
        for (int position = 0; position < 9; position++)
            to.Put(position, error, error, error);
    }

    /// <summary>On arrival in a class: its error, plus the best of the next step's positions with the switching to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Arrive(int step, int first, int switchCost, int jumpCost)
    {
        TLanes one = TLanes.All(switchCost), two = TLanes.All(jumpCost);
        ushort* rows = Column(step + 1, first), plane = halfway.Start;
        for (int legA = 0; legA < 3; legA++, rows += 9 * Row, plane += 9 * Row)
        {
            Spread(TLanes.Load(rows), TLanes.Load(rows + Row), TLanes.Load(rows + (2 * Row)), one, two, out TLanes v0, out TLanes v1, out TLanes v2);
            Spread(TLanes.Load(rows + (3 * Row)), TLanes.Load(rows + (4 * Row)), TLanes.Load(rows + (5 * Row)), one, two, out TLanes v3, out TLanes v4, out TLanes v5);
            Spread(TLanes.Load(rows + (6 * Row)), TLanes.Load(rows + (7 * Row)), TLanes.Load(rows + (8 * Row)), one, two, out TLanes v6, out TLanes v7, out TLanes v8);
            SpreadInto(plane, v0, v3, v6, one, two);
            SpreadInto(plane + Row, v1, v4, v7, one, two);
            SpreadInto(plane + (2 * Row), v2, v5, v8, one, two);
        }
        TLanes error = TLanes.Load(errorCosts.Start + (step * size) + first);
        Destination to = DestinationOf(step, first);
        plane = halfway.Start;
        for (int position = 0; position < 9; position++, plane += Row)
        {
            Spread(TLanes.Load(plane), TLanes.Load(plane + (9 * Row)), TLanes.Load(plane + (18 * Row)), one, two, out TLanes low, out TLanes middle, out TLanes high);
            to.Put(position, low + error, middle + error, high + error);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rotate(int step)
    {
        nint rowLength = 2 * size;
        int* shifts = torus.Shifts.Start;
        for (int first = 0; first < size; first += Row)
        {
            ushort* to = Column(step, first), from = arrivals.Start + first;
            for (int position = 0; position < Positions.Count; position++, to += Row, from += rowLength)
            {
                for (int lane = 0; lane < Row; lane += TLanes.Count)
                    TLanes.Load(from + shifts[position] + lane).Store(to + lane);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTolls(int step, in PathStep along, double scale)
    {
        for (int position = 0; position < Positions.Count; position++)
        {
            TLanes toll = TLanes.All(double.ConvertToIntegerNative<int>(double.ClampNative(along.Toll(positions[position]->Voltage) * scale, 0, ushort.MaxValue)));
            for (int first = 0; first < size; first += TLanes.Count)
            {
                ushort* row = Column(step, first) + (position * Row);
                (TLanes.Load(row) + toll).Store(row);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private Destination DestinationOf(int step, int first) =>
        rowIsRegister ? new(Column(step, 0), rotations.Start, 0) : new(arrivals.Start + first, null, size);

    /// <summary>For each level of one leg, the best of staying, moving one level and moving two.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void Spread(TLanes low, TLanes middle, TLanes high, TLanes one, TLanes two, out TLanes fromLow, out TLanes fromMiddle, out TLanes fromHigh)
    {
        // A rail may take the cheaper rail's jump, since staying beats a jump to itself.
        TLanes rail = TLanes.Min(low, high), leave = TLanes.Min(middle + one, rail + two);
        fromLow = TLanes.Min(low, leave);
        fromMiddle = TLanes.Min(middle, rail + one);
        fromHigh = TLanes.Min(high, leave);
    }

    [MethodImpl(Lanes.Inline)]
    private static void SpreadInto(ushort* rows, TLanes low, TLanes middle, TLanes high, TLanes one, TLanes two)
    {
        Spread(low, middle, high, one, two, out TLanes fromLow, out TLanes fromMiddle, out TLanes fromHigh);
        fromLow.Store(rows);
        fromMiddle.Store(rows + (3 * Row));
        fromHigh.Store(rows + (6 * Row));
    }

    /// <summary>Where costs by class of arrival go: shuffled straight into the table, or twice over to be rotated later.</summary>
    private readonly struct Destination(ushort* rows, ushort* rotations, nint size)
    {
        /// <summary>Takes the three positions that differ from this one in leg a alone.</summary>
        [MethodImpl(Lanes.Inline)]
        public void Put(nint position, TLanes low, TLanes middle, TLanes high)
        {
            if (TLanes.Count == Row && rotations is not null)
            {
                ushort* row = rows + (position * Row), order = rotations + (position * Row);
                low.Shuffle(TLanes.Load(order)).Store(row);
                middle.Shuffle(TLanes.Load(order + (9 * Row))).Store(row + (9 * Row));
                high.Shuffle(TLanes.Load(order + (18 * Row))).Store(row + (18 * Row));
                return;
            }
            StoreTwice(low, rows + (position * 2 * size));
            StoreTwice(middle, rows + ((position + 9) * 2 * size));
            StoreTwice(high, rows + ((position + 18) * 2 * size));
        }

        [MethodImpl(Lanes.Inline)]
        private void StoreTwice(TLanes value, ushort* row)
        {
            value.Store(row);
            value.Store(row + size);
        }
    }
}
