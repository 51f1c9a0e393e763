using System.Numerics;
using System.Runtime.CompilerServices;
using SphereMpc.Control.Sides;

namespace SphereMpc.Control;

/// <summary>
/// The yardstick: PI current control in the reference's turning frame, under the same outer loops, for carrier PWM. It runs at
/// each peak and valley of the carrier, and writes modulating signals from −1 to 1 in place of switch positions.
/// </summary>
internal sealed class PwmController : Controller
{
    /// <summary>The integrator's corner as a part of the bandwidth. The feed-forward leaves it little to do.</summary>
    private const double IntegralCorner = 0.1;

    private readonly CurrentSide side;
    private readonly LinkSensor link;
    private readonly double gain, integralGain, spacing, lead;
    private readonly double[] corrected;
    private readonly int currents;
    private Complex integral, bulge;

    private PwmController(Wiring wiring, CurrentSide side, LinkSensor link, MpcOptions options, double bandwidthHz)
        : base(wiring, [side.Converter], options.SamplingPeriod)
    {
        (this.side, this.link, spacing) = (side, link, 2.0 / (side.Converter.Levels.Length - 1));
        gain = Math.Tau * bandwidthHz * side.Inductance;
        integralGain = gain * IntegralCorner * Math.Tau * bandwidthHz * SamplingPeriod;
        lead = options.CompensatesDelay ? 1.5 : 0.5;
        corrected = new double[wiring.Inputs.Count];
        currents = wiring.Inputs.FindIndex(input => input.Signal.Name == $"{side.Converter.Name}_ia_a");
    }

    internal override bool Modulates => true;

    /// <summary>Takes the sampling period, which is half the carrier's, and the delay compensation from the options.</summary>
    public static PwmController Create(DcLinkParameters link, MpcOptions options, double bandwidthHz, SideMaker makeSides)
    {
        Wiring wiring = new(options.FaultCurrent);
        LinkSensor sensor = new(link, wiring);
        return new PwmController(wiring, (CurrentSide)makeSides(options with { Horizon = 1 }, wiring, sensor).Single(), sensor, options, bandwidthHz);
    }

    public override void Reset()
    {
        side.Reset();
        integral = bulge = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override StepStatus Decide(ReadOnlySpan<double> inputs, Span<double> positions)
    {
        inputs.CopyTo(corrected);
        (corrected[currents], corrected[currents + 1], corrected[currents + 2]) = (SpaceVector.FromPhases(inputs[currents..]) + bulge).Phases();
        side.Predict(corrected, Reports);
        double linkVoltage = link.Read(inputs);
        Complex error = side.Reference - side.Model.Current;

        // The voltage acts, on average, half a step after it is applied.
        Complex voltage = (side.SteadyVoltage + error.Scale(gain) + integral) * SpaceVector.Turn(lead * side.Turn.Phase);
        (double a, double b, double c) = voltage.Scale(2 / linkVoltage).Phases();
        (positions[0], positions[1], positions[2]) = (a, b, c);
        bool linear = Centre(positions) <= 2;
        if (linear && spacing < 2)
            CentreInBands(positions);
        foreach (ref double signal in positions)
            signal = Math.Clamp(signal, -1, 1);
        integral = (linear ? integral + error.Scale(integralGain) : integral) * side.Turn;

        // The voltage stands still for a step while the EMF turns, so the current's mean lies j·ω·v·Ts²/(12·L) from its samples.
        bulge = side.SteadyVoltage * side.Turn * new Complex(0, side.Turn.Phase * SamplingPeriod / (12 * side.Inductance));
        return side.NeedsMoreThan(linkVoltage) ? StepStatus.VoltageLimited : StepStatus.None;
    }

    private protected override void Rest(Span<double> positions) => positions.Fill(side.Converter.Levels[side.Converter.RestLevel]);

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
