using System.Runtime.CompilerServices;
using SphereMpc.Control;
using static System.FormattableString;

namespace SphereMpc.Simulation;

/// <summary>Counts the steps in which the link's voltage or a setting holds a reference down.</summary>
internal sealed class LimitLog(Wiring wiring, double settlingTime)
{
    /// <summary>A transient may touch a limit. From this share of the steps on, the figures are those of the limit.</summary>
    private const double NotableShare = 0.1;

    private readonly double[] values = wiring.SimulationBank.Values, held = new double[wiring.Holds.Count];
    private readonly int[] places = [.. wiring.Holds.Select(hold => hold.Storage.Offset)];
    private int steps, settledSteps, limitedSteps;
    private double firstLimited;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(double time, StepStatus status)
    {
        steps++;
        if ((status & StepStatus.VoltageLimited) != 0 && limitedSteps++ == 0)
            firstLimited = time;
        if (time < settlingTime)
            return;
        settledSteps++;
        for (int hold = 0; hold < held.Length; hold++)
            held[hold] += values[places[hold]];
    }

    public IEnumerable<string> Warnings()
    {
        if (limitedSteps > 0)
        {
            yield return Invariant($"The references ask for more voltage than the link has in {limitedSteps} of {steps} steps, first at {firstLimited:g4} s, ")
                + "so the currents cannot follow them there. Raise dc_link.voltage_v, or lower the speed, the grid voltage or the load.";
        }
        foreach ((int hold, double count) in held.Index().Where(each => each.Item > NotableShare * settledSteps))
        {
            yield return Invariant($"{wiring.Holds[hold].Key} holds a reference down for {100 * count / settledSteps:0} % of the measured time, ")
                + "so the figures are not those of what was asked for. Raise it, or ask for less.";
        }
    }
}
