using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// Lists the sequences of three three-level legs with the least Σ |e|² + penalty·Σ |Δu|², where e(k+1) = a·e(k) + Σ axis·u + d(k).
/// Its costs leave out a constant that is the same until the next <see cref="Prepare"/>.
/// </summary>
internal abstract class LatticeSearch(SequenceSpace space)
{
    /// <summary>Takes the drifts before <see cref="Prepare"/>.</summary>
    public RelaxedPath Path { get; } = new(space.Length / 3);

    protected SequenceSpace Space { get; } = space;

    /// <summary>Picks the widest registers that the machine has.</summary>
    public static LatticeSearch Create(SequenceSpace space, int classes) =>
        Vector512.IsHardwareAccelerated ? new LatticeSearch<Lanes512>(space, classes)
        : Vector256.IsHardwareAccelerated ? new LatticeSearch<Lanes256>(space, classes)
        : new LatticeSearch<Lanes128>(space, classes);

    /// <summary>Builds the table for a decay a of at most 1.</summary>
    public abstract void Prepare(double decay, double penalty);

    /// <summary>Fills an empty list: with at least one sequence, unless it has a ceiling.</summary>
    public abstract Effort Search(CandidateList list, long budget);

    /// <summary>Writes, for each first position in reach, a lower bound on the sequences that start with it.</summary>
    public abstract void BoundFirstMoves(Span<double> bounds);
}

/// <summary>
/// Best first, in dives: take the open child with the least bound and follow the best children down to a leaf. The table is
/// nearly exact, so there is little more than one dive for each listed sequence of voltages.
/// </summary>
internal sealed unsafe class LatticeSearch<TLanes> : LatticeSearch
    where TLanes : struct, ILanes<TLanes>
{
    /// <summary>With more nodes than this the search goes on depth first, which frees them as it goes.</summary>
    private const int RoomyNodes = 448;

    /// <summary>A key's last bits hold its node's number, so that the least key names its node.</summary>
    private const long NumberBits = 511;

    private readonly int horizon;
    private readonly Positions positions;
    private readonly Torus torus;
    private readonly CostTable<TLanes> table;
    private readonly LossBound lossBound;
    private readonly Realisations realisations;
    private readonly Pinned<LatticeNode> nodes = new((int)NumberBits + 1);
    private readonly Pinned<double> keys = new((int)NumberBits + 1 + Lanes.Row);
    private double decay, penalty, unit;
    private int switchCost, mostSwitching;

    public LatticeSearch(SequenceSpace space, int classes)
        : base(space)
    {
        horizon = space.Length / 3;
        Debug.Assert(space.Width == 3 && space.Levels.Length == 3);

        // Depth first, the search holds at most one more node for each step.
        Debug.Assert(horizon >= 1 && RoomyNodes + horizon <= NumberBits);
        positions = new Positions(space.MaxStep);
        torus = new Torus(classes);
        table = new CostTable<TLanes>(torus, positions, horizon, space.MaxStep);
        lossBound = new LossBound(horizon);
        realisations = new Realisations(positions, horizon);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Prepare(double decay, double penalty)
    {
        (this.decay, this.penalty) = (decay, penalty);
        lossBound.SetLoss(1 - decay);
        Path.Follow(decay, Space);

        // Sixteen bits should span the costs worth listing. A cost past them is still bounded, only less tightly.
        double range = 8 + (6 * penalty) + (horizon * (0.4 + penalty));
        if (Path.TolledSteps == horizon)
            range += 2 * Math.Sqrt(Path.Steps[horizon - 1].Slope.Square());
        double scale = ushort.MaxValue / range;
        unit = range * (1.0 / ushort.MaxValue);
        switchCost = double.ConvertToIntegerNative<int>(penalty * scale);
        mostSwitching = ushort.MaxValue >> (BitOperations.Log2((uint)switchCost) + 1);
        Debug.Assert((long)mostSwitching * switchCost <= ushort.MaxValue);
        realisations.SetPenalty(penalty);
        table.Build(Path, scale, switchCost);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Effort Search(CandidateList list, long budget)
    {
        OpenRoot();
        long visited = 0;
        int count = 1, number = 0, last = horizon - 1, tolled = Path.TolledSteps;
        PathStep* path = Path.Steps;
        while (true)
        {
            LatticeNode* node = nodes.Start + number;

            // The other keys are scanned now, not after the dive, so that the processor can overlap the two.
            keys[number] = double.PositiveInfinity;
            double next = LeastKey(count);
            while (true)
            {
                int position = node->Best;
                Debug.Assert(position < Positions.Count && node->LeastBound != LatticeNode.Closed);
                next = double.MinNative(next, keys[number] = CloseBestChild(node, number));
                Position* voltage = positions[position];
                Vector128<double> error = node->Free + voltage->Voltage;
                double tracking = node->Tracking + Vector128.Sum(error * error);
                if (node->Step < tolled)
                    tracking += path[node->Step].Toll(voltage->Voltage);
                visited++;
                if (node->Step == last)
                {
                    realisations.Offer(node, voltage, tracking, list);
                    break;
                }
                Debug.Assert(count < nodes.Length);
                LatticeNode* child = nodes.Start + count;
                Open(child, node, position, error, tracking);
                if (!(Bound(child) < list.Radius))
                    break;
                node = child;
                number = count++;
            }
            if (count > RoomyNodes)
                next = NewestKey(ref count, list.Radius);
            if (!(next < list.Radius))
                return new Effort(visited, true);
            number = (int)(BitConverter.DoubleToInt64Bits(next) & NumberBits);
            Debug.Assert(number < count);
            if (visited + horizon - nodes[number].Step > budget)
                return new Effort(visited, false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void BoundFirstMoves(Span<double> bounds)
    {
        OpenRoot();
        for (int position = 0; position < Positions.Count; position++)
            bounds[position] = nodes.Start->Slope * nodes.Start->Bounds[position];
    }

    [MethodImpl(Lanes.Inline)]
    private static double Bound(LatticeNode* node) => node->Floor + (node->Slope * node->LeastBound);

    [MethodImpl(Lanes.Inline)]
    private double LeastKey(int count)
    {
        Debug.Assert(count + Vector<double>.Count <= keys.Length);
        double* key = keys.Start;
        new Vector<double>(double.PositiveInfinity).Store(key + count);
        Vector<double> lanes = Vector.Load(key);
        for (nint at = Vector<double>.Count; at < count; at += Vector<double>.Count)
            lanes = Vector.MinNative(lanes, Vector.Load(key + at));
        double least = lanes[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
            least = double.MinNative(least, lanes[lane]);
        return least;
    }

    /// <summary>Frees the newest nodes that are spent. A child is always newer than its parent, so nothing refers to them.</summary>
    [MethodImpl(Lanes.Inline)]
    private double NewestKey(ref int count, double radius)
    {
        for (; count > RoomyNodes; count--)
        {
            if (keys[count - 1] < radius)
                return keys[count - 1];
        }
        return LeastKey(count);
    }

    /// <summary>Closes the child with the least bound, twins and all, and returns the key of the next.</summary>
    [MethodImpl(Lanes.Inline)]
    private double CloseBestChild(LatticeNode* node, int number)
    {
        Position* taken = positions[node->Best];
        TLanes least = TLanes.All(LatticeNode.Closed);
        for (int first = 0; first < Lanes.Row; first += TLanes.Count)
        {
            TLanes left = TLanes.Load(node->Bounds + first) | TLanes.Load(taken->TwinMask + first);
            left.Store(node->Bounds + first);
            least = TLanes.Min(least, left);
        }
        FindBest(node, least);
        return node->LeastBound == LatticeNode.Closed
            ? double.PositiveInfinity
            : BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(Bound(node)) & ~NumberBits) | (uint)number);
    }

    /// <summary>Notes the first child with the least bound, given the least in each lane.</summary>
    [MethodImpl(Lanes.Inline)]
    private static void FindBest(LatticeNode* node, TLanes byLane)
    {
        TLanes least = byLane.Least();
        uint found = 0;
        for (int first = 0; first < Lanes.Row; first += TLanes.Count)
            found |= (TLanes.Count == Lanes.Row ? byLane : TLanes.Load(node->Bounds + first)).Find(least) << first;
        node->Best = BitOperations.TrailingZeroCount(found);
        node->LeastBound = least.First();
    }

    [MethodImpl(Lanes.Inline)]
    private void OpenRoot()
    {
        LatticeNode* root = nodes.Start;
        ushort* switching = positions[Positions.Of(Space.Previous)]->Switching;
        for (int first = 0; first < Lanes.Row; first += TLanes.Count)
            (Space.FirstMoveIsFixed ? TLanes.All(Positions.Forbidden) : TLanes.Load(switching + first)).Store(root->Switching + first);
        if (Space.FirstMoveIsFixed)
            root->Switching[Positions.Of(Space.FirstMove)] = switching[Positions.Of(Space.FirstMove)];
        (root->Free, root->Floor, root->Slope) = (Path.Steps[0].Drift.Packed(), 0, lossBound.Share(0) * unit);
        FindBounds(root, 0);
    }

    [MethodImpl(Lanes.Inline)]
    private void Open(LatticeNode* node, LatticeNode* parent, int position, Vector128<double> error, double tracking)
    {
        Position* last = positions[position];
        (byte x, byte y, byte z) = (last->Twins[0], last->Twins[1], last->Twins[2]);
        Twins ways = new(parent, last);
        for (int first = 0; first < Lanes.Row; first += TLanes.Count)
        {
            TLanes throughX = TLanes.All(parent->Switching[x]) + TLanes.Load(positions[x]->Switching + first);
            TLanes throughY = TLanes.All(parent->Switching[y]) + TLanes.Load(positions[y]->Switching + first);
            TLanes throughZ = TLanes.All(parent->Switching[z]) + TLanes.Load(positions[z]->Switching + first);
            TLanes.Min(TLanes.Min(throughX, throughY), TLanes.Min(throughZ, TLanes.All(Positions.Forbidden))).Store(node->Switching + first);
        }
        int step = parent->Step + 1, switched = ways.LeastSwitching;
        node->Parent = parent;
        node->Ways = ways;
        node->Step = step;
        node->Class = (parent->Class + torus.Shifts[position]) & (torus.Size - 1);
        node->Free = (error * decay) + Path.Steps[step].Drift.Packed();
        node->Gap = parent->Gap + (error * (1 - decay));
        node->Tracking = tracking;
        node->Floor = tracking + (penalty * switched) - lossBound.Doubt(step, node->Gap);
        node->Slope = lossBound.Share(step) * unit;
        FindBounds(node, switched);
    }

    /// <summary>Adds to the table the switching that each position needs beyond what the node's floor has counted.</summary>
    [MethodImpl(Lanes.Inline)]
    private void FindBounds(LatticeNode* node, int switched)
    {
        ushort* column = table.Column(node->Step, node->Class);
        TLanes least = TLanes.All(LatticeNode.Closed);
        for (int first = 0; first < Lanes.Row; first += TLanes.Count)
        {
            TLanes switching = TLanes.Load(node->Switching + first);
            TLanes extra = TLanes.Min(switching - TLanes.All(switched), TLanes.All(mostSwitching)) * TLanes.All(switchCost);
            TLanes bounds = TLanes.Min(TLanes.LoadColumn(column + (first * Lanes.Row)) + extra, TLanes.All(LatticeNode.Closed - 1))
                | TLanes.Same(switching, TLanes.All(Positions.Forbidden));
            bounds.Store(node->Bounds + first);
            least = TLanes.Min(least, bounds);
        }
        FindBest(node, least);
    }
}
