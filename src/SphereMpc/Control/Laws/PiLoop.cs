using SphereMpc.Equations;
using static SphereMpc.Equations.Functions;

namespace SphereMpc.Control.Laws;

/// <summary>A limited PI law whose integrator stands still while it would only push further into the limit.</summary>
/// <param name="Name">What it holds.</param>
/// <param name="ProportionalGain">Output for each unit of error.</param>
/// <param name="IntegralGain">Output for each unit of error and second.</param>
internal sealed record PiLoop(string Name, double ProportionalGain, double IntegralGain)
{
    /// <summary>The integrator's value in the first step.</summary>
    public Real Initial { get; init; }

    /// <summary>A positive factor on the output.</summary>
    public Real Scale { get; init; } = 1;

    public Real FeedForward { get; init; }

    /// <summary>Scale·PI(error) + FeedForward, as far as a limit lets it through.</summary>
    public Real Output(Side side, Real error, Func<Real, Real> limit)
    {
        error = error.Named($"{Name}_error");
        Kept<Real> integral = side.Keep($"{Name}_integral", Initial);
        integral.DriftsInReplay = true;
        Real wanted = ((Scale * ((ProportionalGain * error) + integral.Value)) + FeedForward).Named($"{Name}_loop_output");
        Real given = limit(wanted);

        // What the limit cuts off is taken from the increment, so the integrator stops without a jump.
        Real increment = IntegralGain * side.Options.SamplingPeriod * error;
        Real withheld = Clamp((wanted - given) / Scale, Min(increment, 0), Max(increment, 0));
        integral.Next = (integral.Value + (increment - withheld)).Named($"{Name}_integral");
        return given;
    }
}
