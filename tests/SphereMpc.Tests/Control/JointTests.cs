using System.Numerics;

namespace SphereMpc.Tests.Control;

public class JointTests
{
    [Theory]
    [InlineData(1, 2, 0.02, 0, 200)]
    [InlineData(1, 1, 3, 20, 200)]
    [InlineData(2, 2, 0.02, 2, 12)]
    [InlineData(2, 1, 1, -20, 40)]
    public void Applies_the_first_move_of_the_pair_that_enumeration_finds(int horizon, int maxStep, double weight, double offset, int steps)
    {
        var plant = new WindTurbine(new() { DcLink = new() { InitialImbalance = offset } });
        var options = new MpcOptions { Horizon = horizon, MaxLevelStep = maxStep, Balancing = Balancing.Joint, ImbalanceWeight = weight };
        var controller = new SequentialMpc(plant.Parameters, options);
        double[] previous = new double[6];

        Simulator.Run(plant, controller, new SimulationOptions(steps * 50e-6)
        {
            OnStep = (inputs, positions, status) =>
            {
                var sides = controller.Plan.Sides.Select((side, index) => Enumerate(side.Model, options, previous[(3 * index)..], positions[(3 * index)..])).ToList();
                double Least(bool applied) => sides[0].Where(one => one.Applied || !applied).Min(one => sides[1].Where(other => other.Applied || !applied)
                    .Min(other => one.Cost + other.Cost + (weight * one.Path.Zip(other.Path, (x, y) => Math.Pow(inputs[^1] + x + y, 2)).Sum())));

                Assert.Equal(StepStatus.None, status);
                Assert.Equal(Least(applied: false), Least(applied: true), 1e-9);
                previous = [.. positions];
            },
        });
    }

    [Fact]
    public void Says_so_when_its_lists_are_too_short_to_prove_the_optimum()
    {
        var options = new MpcOptions { Horizon = 6, Balancing = Balancing.Joint, ImbalanceWeight = 10, NodeBudget = 20_000 };

        Assert.NotEqual(0, Turbine.Run(2e-4, options, new() { DcLink = new() { InitialImbalance = 100 } }).Summarize().Solver.UnprovenSteps);
    }

    [Fact]
    public void The_gap_to_the_sequential_choice_closes_when_both_take_the_cheapest()
    {
        static JointGap Gap(int candidates, double weight) => JointGap.Measure(
            new WindTurbine(WindTurbineParameters.Paper), new(WindTurbineParameters.Paper, new() { Candidates = candidates, ImbalanceWeight = weight }), new(0.02));

        Assert.Equal((400, 0), (Gap(1, 0).Steps, Gap(1, 0).MissedPercent));
        Assert.InRange(Gap(4, 0.02).MissedPercent, 50, 100);
    }

    [Fact]
    public void Linearized_with_no_weight_tracks_as_no_balancing_does_and_with_one_balances()
    {
        static Summary Run(Balancing balancing, double weight) => Turbine.Run(0.15, new() { Horizon = 2, Balancing = balancing, ImbalanceWeight = weight }).Summarize();
        var (none, weightless, weighted) = (Run(Balancing.None, 0), Run(Balancing.Linearized, 0), Run(Balancing.Linearized, 0.02));

        Assert.Equal(none.Machine!.TorqueRmseNm!.Value, weightless.Machine!.TorqueRmseNm!.Value, 0.02);
        Assert.InRange(weighted.DcLink!.ImbalanceRmsV!.Value, 0, weightless.DcLink!.ImbalanceRmsV!.Value / 5);
    }

    private static List<(double Cost, double[] Path, bool Applied)> Enumerate(HorizonModel model, MpcOptions options, double[] previous, double[] applied)
    {
        var space = new SequenceSpace([-1, 0, 1], 3, options.Horizon, options.MaxLevelStep);
        previous[..3].Select(position => (byte)(position + 1)).ToArray().CopyTo(space.Previous, 0);
        return [.. Enumerable.Range(0, (int)Math.Pow(3, space.Length))
            .Select(number => Enumerable.Range(0, space.Length).Select(digit => (byte)(number / (int)Math.Pow(3, digit) % 3)).ToArray())
            .Where(sequence => space.Allows(sequence))
            .Select(sequence => (model.Cost(space, options.SwitchingPenalty, sequence), Path(model, sequence), sequence[..3].Select(level => level - 1.0).SequenceEqual(applied[..3])))];
    }

    private static double[] Path(HorizonModel model, byte[] sequence)
    {
        double[] state = [.. model.State];
        double change = 0;
        return [.. sequence.Select(level => level - 1.0).Chunk(3).Select((u, step) =>
        {
            var (a, b, c) = new Complex(state[0], state[1]).Phases();
            model.Advance(step, state, u);
            return change -= 50e-6 / 1100e-6 * ((Math.Abs(u[0]) * a) + (Math.Abs(u[1]) * b) + (Math.Abs(u[2]) * c));
        })];
    }
}
