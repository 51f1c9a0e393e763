using System.Numerics;
using System.Runtime.CompilerServices;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// Splits the error e(k+1) = carry·e(k) + voltage + d(k) into a path ē that continuous voltages would leave, and a small rest ε.
/// Then the cost of e is a constant, plus that of ε, plus a toll in each step, which is linear in its voltage and never negative.
/// </summary>
/// <remarks>This holds for any ē. A good one keeps ε where the table knows its costs, however far away e is.</remarks>
internal sealed unsafe class RelaxedPath
{
    /// <summary>How far past the hexagon ripple alone reaches in the first step, which needs no path.</summary>
    private const double RippleReach = 0.9137;

    private readonly SequenceSpace space;
    private readonly Pinned<PathStep> steps;
    private readonly double insideHexagon, withinRipple;

    public RelaxedPath(SequenceSpace space)
    {
        (this.space, steps) = (space, new(space.Length / 3));
        double inradius = SpaceVector.Sqrt3 / 2 * (space.Levels.Length - 1);
        (insideHexagon, withinRipple) = (inradius * inradius, Math.Pow(inradius + RippleReach, 2));
        foreach (ref PathStep step in steps.Span)
            step.Weight = PlaneMap.Identity;
    }

    public int Horizon => steps.Length;

    /// <summary>Before <see cref="Follow"/>, these take the dynamics and d(k), with all that e(0) brings in the first.</summary>
    public PathStep* Steps => steps.Start;

    /// <summary>Whether a step's weight may be other than the identity.</summary>
    public bool IsWeighted { get; set; }

    public bool HasSlowVector { get; set; }

    public SlowVector Slow { get; set; }

    /// <summary>Only this many steps, from the first, have tolls.</summary>
    public int TolledSteps { get; private set; }

    /// <summary>Finds the path, and turns each step's drift into that of ε.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow()
    {
        int tolled = 0;
        Complex error = default, offset = default, slow = default;
        for (int step = 0; step < steps.Length; step++)
        {
            PathStep* along = steps.Start + step;
            Complex free = along->Drift;
            if (tolled > 0)
            {
                free += along->Carry * error;
                if (HasSlowVector)
                    (free, slow) = (free + (Slow.Coupling * slow), (Slow.Keep * slow) + (Slow.Feed * error));
            }
            (error, along->Slope) = (default, default);
            if (free.Square() > (step == 0 ? withinRipple : insideHexagon))
            {
                error = free + BestVoltage(free, step);
                (along->Slope, tolled) = ((along->Weight * error).Scale(2), step + 1);
            }
            (along->Drift, along->LeastToll) = (free - error, 0);
            along->Offset = offset += free - error;
        }
        TolledSteps = tolled;
        if (tolled > 0)
            FindTolls();
    }

    /// <summary>The slopes are the adjoint of the dynamics, run backwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindTolls()
    {
        Complex later = default, slowSlope = default;
        for (int step = TolledSteps - 1; step >= 0; step--)
        {
            PathStep* along = steps.Start + step;
            Complex slope = along->Slope += later;
            (double a, double b, double c) = slope.Phases();
            along->LeastToll = LeastAlong(a, space, 3 * step) + LeastAlong(b, space, (3 * step) + 1) + LeastAlong(c, space, (3 * step) + 2);
            later = along->Carry.Transposed * slope;
            if (HasSlowVector)
                (later, slowSlope) = (later + (Slow.Feed.Transposed * slowSlope), (Slow.Coupling.Transposed * slope) + (Slow.Keep.Transposed * slowSlope));
        }
    }

    /// <summary>The voltage in reach that leaves about the least cost. A step down the weighted slope allows for saliency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Complex BestVoltage(Complex free, int step)
    {
        Complex voltage = NearestVoltage(-free, space, step);
        return IsWeighted ? NearestVoltage(voltage - (steps[step].Weight * (free + voltage)), space, step) : voltage;
    }

    [MethodImpl(Lanes.Inline)]
    private static double LeastAlong(double slope, SequenceSpace space, int entry)
    {
        (int lowest, int highest) = space.Reach(entry);
        return double.MinNative(slope * lowest, slope * highest);
    }

    /// <summary>Centres the three legs within their reach and clips them, which is the projection onto the voltages in reach.</summary>
    [MethodImpl(Lanes.Inline)]
    private static Complex NearestVoltage(Complex wanted, SequenceSpace space, int step)
    {
        (double a, double b, double c) = wanted.Scale(2.0 / 3).Phases();
        (int lowA, int highA) = space.Reach(3 * step);
        (int lowB, int highB) = space.Reach((3 * step) + 1);
        (int lowC, int highC) = space.Reach((3 * step) + 2);
        double over = double.MaxNative(a - highA, double.MaxNative(b - highB, c - highC));
        double under = double.MinNative(a - lowA, double.MinNative(b - lowB, c - lowC));
        double common = (over + under) / 2, legC = double.ClampNative(c - common, lowC, highC);
        return Torus.ToPlane(double.ClampNative(a - common, lowA, highA) - legC, double.ClampNative(b - common, lowB, highB) - legC);
    }
}
