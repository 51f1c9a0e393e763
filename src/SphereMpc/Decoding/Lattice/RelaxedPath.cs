using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SphereMpc.Decoding.Lattice;

/// <summary>
/// Splits the error e(k+1) = a·e(k) + voltage + d(k) into a path ē that continuous voltages would leave, and a small rest ε.
/// Then Σ |e|² = constant + Σ |ε|² + Σ toll(voltage), where a toll is linear in the step's voltage and never negative.
/// </summary>
/// <remarks>This holds for any ē. A good one keeps ε where the table knows its costs, however far away e is.</remarks>
internal sealed unsafe class RelaxedPath(int horizon)
{
    /// <summary>The square of the largest voltage that exists in every direction.</summary>
    private const double InsideHexagon = 3;

    /// <summary>Ripple alone asks for a little more than that in the first step, and needs no path.</summary>
    private const double WithinRipple = 7;

    private readonly Pinned<PathStep> steps = new(horizon);

    public PathStep* Steps => steps.Start;

    /// <summary>Only this many steps, from the first, have tolls.</summary>
    public int TolledSteps { get; private set; }

    /// <summary>Takes d(k), with a·e(0) added to the first.</summary>
    [MethodImpl(Lanes.Inline)]
    public void SetDrift(int step, Complex drift) => steps[step].Drift = drift;

    /// <summary>Finds the path, and turns each step's drift into that of ε.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow(double decay, SequenceSpace space)
    {
        PathStep* path = steps.Start;
        int tolled = 0;
        Complex error = default, offset = default;
        for (int step = 0; step < steps.Length; step++)
        {
            Complex free = error.Scale(decay) + path[step].Drift;
            error = default;
            if (free.Square() > (step == 0 ? WithinRipple : InsideHexagon))
            {
                error = free + NearestVoltage(-free, space, step);
                tolled = step + 1;
            }
            (path[step].Drift, path[step].Slope, path[step].LeastToll) = (free - error, error.Scale(2), 0);
            path[step].Offset = offset += free - error;
        }
        TolledSteps = tolled;
        Complex slope = default;
        for (int step = tolled - 1; step >= 0; step--)
        {
            path[step].Slope = slope = path[step].Slope + slope.Scale(decay);
            (double a, double b, double c) = slope.Phases();
            path[step].LeastToll = LeastAlong(a, space, 3 * step) + LeastAlong(b, space, (3 * step) + 1) + LeastAlong(c, space, (3 * step) + 2);
        }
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

/// <summary>One step of ε(k+1) = a·ε(k) + voltage + drift, with ε(0) = 0.</summary>
internal struct PathStep
{
    public Complex Drift;

    /// <summary>The sum of the drifts up to this one: how far the lossless ε is off the lattice after the step.</summary>
    public Complex Offset;

    /// <summary>What a voltage now adds to Σ 2·ē·ε over the rest of the horizon.</summary>
    public Complex Slope;

    /// <summary>The least of slope·voltage among the voltages in reach.</summary>
    public double LeastToll;

    [MethodImpl(Lanes.Inline)]
    public readonly double Toll(Vector128<double> voltage) => Vector128.Sum(Slope.Packed() * voltage) - LeastToll;
}
