using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Prediction;

namespace SphereMpc.Control;

/// <summary>
/// The yardstick: PI current control in the reference's turning frame, under the same outer loops, for carrier PWM. It runs at
/// each peak and valley of the carrier, and writes modulating signals from −1 to 1 in place of switch positions.
/// </summary>
internal sealed class PwmController : Controller
{
    /// <summary>The integrator's corner as a part of the bandwidth. The feed-forward leaves it little to do.</summary>
    private const double IntegralCorner = 0.1;

    private readonly HorizonModel model;
    private readonly double rate, spacing, lead, nominalLinkVoltage;
    private readonly ActiveDamping? damping;
    private readonly double[] corrected;
    private readonly int currents, linkInput;
    private Complex integral, bulge, turn;

    /// <summary>Takes the sampling period, which is half the carrier's, and the delay compensation from the options.
    /// Behind a filter it needs the sum of the inductances, in H.</summary>
    public PwmController(IControlLaw law, DcLinkParameters link, MpcOptions options, double bandwidthHz, double filterInductance = 0)
        : base(new CompiledLaws([law], options with { Horizon = 1, Balancing = Balancing.None, TerminalCost = default }, link), options.SamplingPeriod)
    {
        model = Predictor.Sides[0].Model;
        spacing = 2.0 / (law.Converter.Levels.Length - 1);
        rate = Math.Tau * bandwidthHz;
        damping = model.HasCurrentLoop ? null : new(model, link.Voltage, rate * filterInductance);
        lead = options.CompensatesDelay ? 1.5 : 0.5;
        corrected = new double[Inputs.Count];
        currents = Wiring.IndexOf(new Signal($"{law.Converter.Name}_ia_a", "A"));
        (linkInput, nominalLinkVoltage) = (Wiring.IndexOf(Signals.LinkVoltage), link.Voltage);
        Reset();
    }

    internal override bool Modulates => true;

    public override void Reset()
    {
        using ThreadClaim claim = ClaimThread();
        Predictor.Reset();
        (integral, bulge, turn) = (0, 0, 1);
        Rest();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override StepStatus Decide(ReadOnlySpan<double> inputs)
    {
        inputs.CopyTo(corrected);
        Complex meanCurrent = SpaceVector.FromPhases(inputs[currents..]) + bulge;
        (corrected[currents], corrected[currents + 1], corrected[currents + 2]) = meanCurrent.Phases();
        model.Rewind();
        StepStatus status = Predictor.Predict(corrected);
        OperatingPoint point = model.Point;
        Complex proportional = damping?.Error(^1).Scale(damping.Resistance) ?? (point.Reference - model.Current).Scale(rate * point.Inductance);

        // The voltage acts, on average, half a step after it is applied.
        Complex voltage = (point.SteadyVoltage + (damping is null ? proportional : 0) + integral) * SpaceVector.Turn(lead * point.Turn.Phase);
        if (damping is not null)
        {
            // A resonance turns too far in a step for a delay to be ignored, so the feedback is of the state after it.
            if (lead > 1)
                model.SkipStep(Decision);
            voltage += damping.Voltage();
        }
        if (status == StepStatus.Fault || !Complex.IsFinite(voltage))
            return StepStatus.Fault;
        bool linear = Modulate(voltage.Scale(2 / (linkInput < 0 ? nominalLinkVoltage : inputs[linkInput])));
        turn = point.Turn;
        integral = (linear ? integral + proportional.Scale(IntegralCorner * rate * SamplingPeriod) : integral) * turn;

        // The voltage stands still for a step while the EMF turns, so the current's mean lies j·ω·v·Ts²/(12·L) from its samples.
        if (damping is null)
            bulge = point.SteadyVoltage * turn * new Complex(0, turn.Phase * SamplingPeriod / (12 * point.Inductance));
        return status;
    }

    /// <summary>The integrator stands still in the turning frame.</summary>
    private protected override void Rest()
    {
        (integral, bulge) = (integral * turn, bulge * turn);
        Array.Fill(Decision, Converters[0].Levels[Converters[0].RestLevel]);
    }

    /// <summary>Writes the legs' signals for a voltage in halves of the link's, and returns whether they can give it.</summary>
    private bool Modulate(Complex voltage)
    {
        Span<double> signals = Decision;
        (signals[0], signals[1], signals[2]) = voltage.Phases();
        bool linear = Centre(signals) <= 2;
        if (linear && spacing < 2)
            CentreInBands(signals);
        foreach (ref double signal in signals)
            signal = Math.Clamp(signal, -1, 1);
        return linear;
    }

    /// <summary>Adds the common mode that centres three values on zero, and returns their spread.</summary>
    private static double Centre(Span<double> values)
    {
        (double lowest, double highest) = (Math.Min(values[0], Math.Min(values[1], values[2])), Math.Max(values[0], Math.Max(values[1], values[2])));
        foreach (ref double value in values)
            value -= (lowest + highest) / 2;
        return highest - lowest;
    }

    /// <summary>Centres the signals within their carriers' bands as well, which gives the pulses of space-vector modulation.</summary>
    private void CentreInBands(Span<double> signals)
    {
        Span<double> inBand = stackalloc double[3];
        for (int leg = 0; leg < 3; leg++)
        {
            inBand[leg] = (Math.Min(signals[leg], 1 - 1e-12) + 1) % spacing;
            signals[leg] -= inBand[leg];
        }
        Centre(inBand);
        for (int leg = 0; leg < 3; leg++)
            signals[leg] += inBand[leg] + (spacing / 2);
    }
}
