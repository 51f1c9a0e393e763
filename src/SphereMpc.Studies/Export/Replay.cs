using System.Text;

namespace SphereMpc.Studies;

/// <summary>
/// Records a run for check.c: the number of steps, then a line a step with the inputs, the positions, the status, a fingerprint of
/// the sequences on offer, the second stage's rating, and for each side the length and the costs of its list.
/// </summary>
internal static class Replay
{
    private const int MostSteps = 12_000;

    /// <summary>Records the start of the scenario and then a fault on each input. Returns the run's warnings.</summary>
    public static IReadOnlyList<string> Record(Setup setup, Stream stream, Action<double>? onProgress)
    {
        SequentialMpc controller = (SequentialMpc)setup.Controller;
        Offers[] sides = [.. controller.Plan.SecondStage.Planners.Select(planner => new Offers(planner, controller.Plan.Options.SwitchingPenalty))];
        int steps = (int)Math.Min(MostSteps, setup.Options.StepsAt(controller.SamplingPeriod));
        using StreamWriter writer = new(stream, Encoding.ASCII) { NewLine = "\n" };
        writer.WriteLine(steps + (3 * controller.Inputs.Count));
        double[] last = [];
        void Write(double[] inputs, double[] positions, StepStatus status)
        {
            last = inputs;
            double[] numbers =
            [
                .. inputs, .. positions, (int)status, sides.Aggregate(0u, (sum, side) => sum + side.Fingerprint), controller.Plan.SecondStage.Rating,
                .. sides.SelectMany(side => side.Costs.Prepend(side.Costs.Length)),
            ];
            writer.WriteLine(string.Join(' ', numbers.Select(CText.Number)));
        }

        Trace trace = Simulator.Run(setup.Plant, controller, setup.Options with { Duration = steps * controller.SamplingPeriod, OnStep = Write, OnProgress = onProgress });
        (double[] good, double[] moves) = ([.. last], new double[controller.Legs]);
        for (int input = 0; input < good.Length; input++)
        {
            foreach (double value in (double[])[double.NaN, 2 * controller.Wiring.Inputs[input].Highest, good[input]])
            {
                double[] inputs = [.. good];
                inputs[input] = value;
                Write(inputs, moves, controller.Step(inputs, moves));
            }
        }
        int unproven = trace.Steps.Unproven.Count(flag => flag);
        return unproven == 0 ? trace.Warnings : [.. trace.Warnings, $"{unproven} of the {steps} recorded steps reached controller.node_budget; make check cannot hold those to the optimum."];
    }

    /// <summary>Listens to one planner's lists.</summary>
    private sealed class Offers
    {
        public Offers(Planner planner, double penalty) => planner.OnList = list =>
        {
            // A new list of the K best starts the offers afresh; the band rule's other moves add to them.
            if (list == planner.Candidates)
                (Fingerprint, Costs) = (0, [.. Enumerable.Range(0, list.Count).Select(rank => planner.Model.Cost(planner.Space, penalty, list[rank]))]);
            for (int rank = 0; rank < list.Count; rank++)
                Fingerprint += list[rank].ToArray().Aggregate(2166136261u, (hash, level) => (hash ^ level) * 16777619u);
        };

        public uint Fingerprint { get; private set; }

        public double[] Costs { get; private set; } = [];
    }
}
