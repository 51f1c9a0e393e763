using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>For one step, the cost from arriving at each point with each position to the end of the look-ahead.</summary>
internal unsafe struct TableColumn
{
    public ushort* Rows;

    /// <summary>How far its points lie off the lattice, along the axes of phases a and b.</summary>
    public double OffsetX, OffsetY;

    /// <summary>The drift of the step that arrives in it.</summary>
    public Complex Drift;
}

/// <summary>
/// The remaining cost of a steady operating point, which depends on no measurement. A table looks 2·H steps ahead and
/// serves the first H of them, while the next is built backwards at two columns a step.
/// </summary>
internal sealed unsafe class LookaheadTable
{
    /// <summary>A cost above this has met the wall.</summary>
    public const int AtWall = 3 * (ushort.MaxValue / 4);

    private const int ColumnsPerStep = 2;

    private readonly BackwardPass pass;
    private readonly Pinned<ushort> pool, errors, zeros, walls;
    private readonly Pinned<nint> nextRows, spareRows;
    private readonly int lifetime, kept, slotLength, guard;
    private readonly double scale;
    private Pinned<TableColumn> inUse, inWork;
    private TableColumn newest;
    private Complex saliency, turn;
    private int age, spareCount, floor, nextSwitchCost;
    private bool hasTable, nextIsSound;

    /// <param name="space">Three legs of 2 to 5 levels.</param>
    /// <param name="size">The patch.</param>
    /// <param name="steps">How far to look: an even number, and at least twice the depth.</param>
    /// <param name="depth">The columns that one control step reads.</param>
    public LookaheadTable(SequenceSpace space, PatchSize size, int steps, int depth)
    {
        Debug.Assert(steps % ColumnsPerStep == 0 && steps >= ColumnsPerStep * depth);
        int levels = space.Levels.Length, positions = levels * levels * levels;
        (Patch, scale, guard) = (new Patch(size), size.Scale, size.Guard);
        (lifetime, kept) = (steps / ColumnsPerStep, (steps / ColumnsPerStep) + depth - 1);
        pass = Lanes.Specialise(new BackwardPass.Factory(space.MaxStep, Patch.Length), levels);
        (Voltages, Shifts) = (new(positions), new(positions));
        for (int position = 0; position < positions; position++)
        {
            (int x, int y) = Positions.Point(position, levels);
            (Voltages[position], Shifts[position]) = (Torus.ToPlane(x, y), x + (Patch.Width * y));
        }
        slotLength = (positions * Patch.Length) + guard;
        spareRows = new(Slots(steps, depth));
        pool = new(guard + (spareRows.Length * slotLength));
        (errors, zeros, walls, nextRows) = (new(Patch.Length), new(Patch.Length), new(Patch.Length), new(positions));
        (inUse, inWork) = (new(kept), new(kept));
        pool.Span.Fill(ushort.MaxValue);
        walls.Span.Fill(ushort.MaxValue);
        Reset();
    }

    public Patch Patch { get; }

    /// <summary>Each position's Σ axis·level.</summary>
    public Pinned<Complex> Voltages { get; }

    /// <summary>How far each position's voltage moves a row along.</summary>
    public Pinned<int> Shifts { get; }

    /// <summary>Whether a table is in use, and found a way to keep the error inside the patch.</summary>
    public bool IsReady { get; private set; }

    public int SwitchCost { get; private set; }

    /// <summary>The present step's column, and then those of the steps after it.</summary>
    public TableColumn* Columns => inUse.Start + age;

    /// <summary>The columns that can be needed at once: those of a table, and a few of the one that overlaps it.</summary>
    public static int Slots(int steps, int depth) => (steps / ColumnsPerStep) + depth + Math.Max(depth, ColumnsPerStep);

    public void Reset()
    {
        for (spareCount = 0; spareCount < spareRows.Length; spareCount++)
            spareRows[spareCount] = (nint)(pool.Start + guard + ((nint)spareCount * slotLength));
        (age, hasTable, IsReady) = (-1, false, false);
    }

    /// <summary>Moves on to a control step, and does that step's share of the next table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(in Ripple now)
    {
        if (hasTable)
            Release(inUse[age].Rows);
        if (++age == lifetime)
            TakeNextTable();
        if (age == 0)
            BeginNextTable(now);
        int last = (ColumnsPerStep * (lifetime - age)) - 1;
        for (int index = last; index > last - ColumnsPerStep; index--)
            Build(index);
    }

    [MethodImpl(Lanes.Inline)]
    private void Release(ushort* rows) => spareRows[spareCount++] = (nint)rows;

    [MethodImpl(Lanes.Inline)]
    private void TakeNextTable()
    {
        for (; hasTable && age < kept; age++)
            Release(inUse[age].Rows);
        (inUse, inWork) = (inWork, inUse);
        (age, hasTable, IsReady, SwitchCost) = (0, true, nextIsSound, nextSwitchCost);
    }

    /// <summary>Starts from the last step of a table that takes over a lifetime from now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BeginNextTable(in Ripple now)
    {
        Ripple last = now.After(((ColumnsPerStep + 1) * lifetime) - 1);

        // Any offset would do. At this one the error stays on the points for as long as the model is right.
        (double x, double y) = Torus.ToAxes(last.Free);
        newest = new TableColumn { OffsetX = x - Math.Round(x), OffsetY = y - Math.Round(y), Drift = last.Drift };
        (saliency, turn, floor) = (last.Saliency, last.Turn, 0);
        nextSwitchCost = Math.Clamp((int)(now.Penalty * scale), 1, ushort.MaxValue / 8);

        // No converter has such a voltage, and the test also keeps NaN away from the rows' addresses.
        nextIsSound = last.Drift.Square() < ILevels.Most * ILevels.Most && saliency.Square() < 1 && double.IsFinite(x + y);
        if (!nextIsSound)
            (newest, saliency, turn) = (default, 0, 1);
    }

    /// <summary>Builds a column from the one after it, which is the newest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Build(int index)
    {
        ushort* after = newest.Rows;
        if (after is null)
            nextRows.Span.Fill((nint)zeros.Start);
        else
            StepBack();
        Patch.FillCosts(errors.Start, Torus.ToPlane(newest.OffsetX, newest.OffsetY), saliency);
        newest.Rows = (ushort*)spareRows[--spareCount];
        floor = pass.Fill((ushort**)nextRows.Start, newest.Rows, errors.Start, nextSwitchCost, floor);
        nextIsSound &= floor < ushort.MaxValue - AtWall;
        if (index < kept)
            inWork[index] = newest;
        if (after is not null && index + 1 >= kept)
            Release(after);
    }

    /// <summary>Finds the lattice one step before the newest column's, and where each position leads from it.</summary>
    [MethodImpl(Lanes.Inline)]
    private void StepBack()
    {
        Complex drift = newest.Drift;
        (double driftX, double driftY) = Torus.ToAxes(drift);
        (double x, double y) = (newest.OffsetX - driftX, newest.OffsetY - driftY);
        (double wholeX, double wholeY) = (Math.Round(x), Math.Round(y));
        int whole = double.ConvertToIntegerNative<int>(wholeX + (Patch.Width * wholeY));
        ushort* row = newest.Rows - whole;
        for (int position = 0; position < nextRows.Length; position++, row += Patch.Length)
        {
            bool isShort = (Voltages[position] + drift).Square() < PatchSize.MaxStride * PatchSize.MaxStride;
            Debug.Assert(!isShort || Math.Abs(Shifts[position] - whole) <= guard);
            nextRows[position] = (nint)(isShort ? row + Shifts[position] : walls.Start);
        }
        (newest.OffsetX, newest.OffsetY, newest.Drift) = (x - wholeX, y - wholeY, drift * turn.Conjugate());
        saliency *= turn * turn;
    }
}
