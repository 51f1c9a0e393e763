using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Control;

namespace SphereMpc;

/// <summary>What there is to say about a control step.</summary>
[Flags]
public enum StepStatus
{
    /// <summary>Nothing: every search ran to its end.</summary>
    None = 0,

    /// <summary>A search reached its node budget, so the positions may not be the optimum.</summary>
    Unproven = 1,

    /// <summary>A reference needs more voltage in the steady state than the link has.</summary>
    VoltageLimited = 2,

    /// <summary>
    /// An input is NaN or out of range. Every leg moves towards the level nearest zero as fast as its step limit allows, and
    /// the outer loops stand still.
    /// </summary>
    Fault = 4,
}

/// <summary>Takes measurements and references in, and gives switch positions out. It never sees the plant.</summary>
public abstract class Controller
{
    private readonly double[] lowest, highest;

    private protected Controller(Wiring wiring, IReadOnlyList<Converter> converters, double samplingPeriod)
    {
        (Wiring, Converters, SamplingPeriod) = (wiring, converters, samplingPeriod);
        Inputs = [.. wiring.Inputs.Select(input => input.Signal)];
        lowest = [.. wiring.Inputs.Select(input => input.Lowest)];
        highest = [.. wiring.Inputs.Select(input => input.Highest)];
        Reports = new double[wiring.Reports.Count];
        Legs = converters.Sum(converter => converter.Legs);
    }

    /// <summary>The time between two steps, in s.</summary>
    public double SamplingPeriod { get; }

    /// <summary>The measurements and references that <see cref="Step"/> takes, in order.</summary>
    public IReadOnlyList<Signal> Inputs { get; }

    /// <summary>The number of switch positions that <see cref="Step"/> writes.</summary>
    public int Legs { get; }

    internal Wiring Wiring { get; }

    internal IReadOnlyList<Converter> Converters { get; }

    /// <summary>The references that the last step worked out, in the order of the wiring's reports.</summary>
    internal double[] Reports { get; }

    /// <summary>Whether it writes modulating signals for a carrier, and not switch positions.</summary>
    internal virtual bool Modulates => false;

    /// <summary>The accepted branches of the last step.</summary>
    internal long Nodes { get; private protected set; }

    /// <summary>Runs one control step, without allocating.</summary>
    /// <param name="inputs">A value for each of <see cref="Inputs"/>.</param>
    /// <param name="positions">Receives the switch position of each leg.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StepStatus Step(ReadOnlySpan<double> inputs, Span<double> positions)
    {
        Require.That(inputs.Length == lowest.Length && positions.Length == Legs, "Step needs a value for each of Inputs, and room for Legs positions.");
        Nodes = 0;
        if (AllInRange(inputs))
            return Decide(inputs, positions);
        Rest(positions);
        return StepStatus.Fault;
    }

    /// <summary>Returns to the state before the first step.</summary>
    public abstract void Reset();

    /// <summary>The first input that is NaN or out of its range, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int FaultyInput(ReadOnlySpan<double> inputs, int from = 0)
    {
        for (int index = from; index < inputs.Length; index++)
        {
            if (!(inputs[index] >= lowest[index] && inputs[index] <= highest[index]))
                return index;
        }
        return -1;
    }

    /// <summary>Has the code of easy and hard steps compiled, starting from typical inputs. Reset it afterwards.</summary>
    internal virtual void WarmUp(ReadOnlySpan<double> inputs)
    {
        Reset();
        double[] disturbed = [.. inputs], positions = new double[Legs];
        foreach (double size in (ReadOnlySpan<double>)[0, 0, 0, 1, 10, 100, 1000])
        {
            for (int index = 0; index < disturbed.Length; index++)
            {
                if (Inputs[index].Unit == "A" || Inputs[index] == Signals.Imbalance)
                    disturbed[index] = Math.Clamp(inputs[index] + (size * (1 + (index % 3)) / 3), lowest[index], highest[index]);
            }
            Step(disturbed, positions);
        }
    }

    /// <summary>Passes every problem that it solves from now on to an observer, if it solves any.</summary>
    internal virtual void Observe(ProblemObserver? observer)
    {
    }

    private protected abstract StepStatus Decide(ReadOnlySpan<double> inputs, Span<double> positions);

    private protected abstract void Rest(Span<double> positions);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AllInRange(ReadOnlySpan<double> inputs)
    {
        Vector<long> inside = Vector<long>.AllBitsSet;
        int index = 0;
        for (; index + Vector<double>.Count <= inputs.Length; index += Vector<double>.Count)
        {
            Vector<double> values = new(inputs[index..]);
            inside &= Vector.GreaterThanOrEqual(values, new Vector<double>(lowest, index)) & Vector.LessThanOrEqual(values, new Vector<double>(highest, index));
        }
        return inside == Vector<long>.AllBitsSet && FaultyInput(inputs, index) < 0;
    }
}
