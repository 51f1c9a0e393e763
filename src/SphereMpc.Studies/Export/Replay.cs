using System.Text;

namespace SphereMpc.Studies;

/// <summary>
/// Records a run for check.c: the number of steps, then a line a step with the inputs, the positions, the status, the nodes,
/// the reports and the memory that would drift. Unless the step is a fault, the second stage's verdict and each side's offers follow.
/// </summary>
internal static class Replay
{
    private const int MaxSteps = 12_000;

    /// <summary>Records the start of the run and then a fault on each input. Returns the run's warnings.</summary>
    public static IReadOnlyList<string> Record(Setup setup, Stream stream, Action<double>? onProgress)
    {
        SequentialMpc controller = (SequentialMpc)setup.Controller;
        SecondStage stage = controller.Plan.SecondStage;
        using ThreadClaim claim = controller.ClaimThread();
        Offers[] sides = [.. stage.Planners.Select(planner => new Offers(planner, controller.Plan.Options.SwitchingPenalty))];
        int steps = (int)Math.Min(MaxSteps, setup.Options.StepsAt(controller.SamplingPeriod));
        using StreamWriter writer = new(stream, Encoding.ASCII) { NewLine = "\n" };
        writer.WriteLine(steps + (3 * controller.Inputs.Count));
        double[] last = [];
        LawMemory memory = controller.Wiring.Memory;
        void Write(double[] inputs, double[] positions, StepStatus status)
        {
            last = inputs;
            double[] decision = status == StepStatus.Fault ? [] :
            [
                stage.Verdict.Margin, stage.Verdict.Rating, stage.Verdict.TookCheapest ? 1 : 0, sides.Min(side => side.LimitMargin),
                .. sides.SelectMany(side => side.Numbers()),
            ];
            IEnumerable<double> drifting = memory.Drifting.Select(place => memory.Present.Values[place]);
            double[] numbers = [.. inputs, .. positions, (int)status, controller.Nodes, .. controller.Reports, .. drifting, .. decision];
            writer.WriteLine(string.Join(' ', numbers.Select(CText.Number)));
        }

        try
        {
            SimulationOptions options = setup.Options with { Duration = steps * controller.SamplingPeriod, OnStep = Write, OnProgress = onProgress };
            Trace trace = Simulator.Run(setup.Plant, controller, options);
            RecordFaults(controller, [.. last], Write);
            int unproven = trace.Steps.Unproven.Count(flag => flag);
            return unproven == 0 ? trace.Warnings :
            [
                .. trace.Warnings,
                $"{unproven} of the {steps} recorded steps reached controller.node_budget; make check cannot hold those to the optimum.",
            ];
        }
        finally
        {
            Array.ForEach(stage.Planners, planner => (planner.OnList, planner.OnApply) = (null, null));
            controller.Reset();
        }
    }

    /// <summary>A good step follows each two faults, which shows that the estimators have coasted alike.</summary>
    private static void RecordFaults(Controller controller, double[] good, Action<double[], double[], StepStatus> write)
    {
        double[] positions = new double[controller.Legs];
        foreach ((int index, Input input) in controller.Wiring.Inputs.Index())
        {
            foreach (double value in (double[])[double.NaN, input.Highest + Math.Abs(input.Highest) + 1, good[index]])
            {
                double[] inputs = [.. good];
                inputs[index] = value;
                write(inputs, positions, controller.Step(inputs, positions));
            }
        }
    }

    /// <summary>Listens to one planner's lists, and costs each sequence by its definition, or by the look-ahead's table.</summary>
    private sealed class Offers
    {
        private readonly List<(double Cost, uint Sequence, uint FirstMove)> offers = [];
        private readonly Planner planner;
        private int listed, chosen;

        public Offers(Planner planner, double penalty)
        {
            this.planner = planner;
            planner.OnApply = sequence =>
            {
                uint hash = Hash(sequence);
                LimitMargin = planner.Filter?.Margin() ?? 1;
                chosen = offers.FindIndex(offer => offer.Sequence == hash);
            };
            planner.OnList = list =>
            {
                // A new list of the K best starts the offers afresh; the band rule's other moves add to them.
                if (list == planner.Candidates)
                {
                    offers.Clear();
                    listed = list.Count;
                }
                for (int rank = 0; rank < list.Count; rank++)
                {
                    double cost = planner.LooksAhead ? list.Cost(rank) * planner.CostUnit : planner.Model.Cost(planner.Space, penalty, list[rank]);
                    offers.Add((cost, Hash(list[rank]), Hash(list[rank][..planner.Space.Width])));
                }
            };
        }

        public double LimitMargin { get; private set; }

        public double[] Numbers() =>
        [
            listed, offers.Count, planner.LooksAhead ? 1 : 0, chosen,
            .. offers.SelectMany(offer => new[] { offer.Cost, offer.Sequence, offer.FirstMove }),
        ];

        /// <summary>FNV-1a.</summary>
        private static uint Hash(ReadOnlySpan<byte> levels) => levels.ToArray().Aggregate(2166136261u, (hash, level) => (hash ^ level) * 16777619u);
    }
}
