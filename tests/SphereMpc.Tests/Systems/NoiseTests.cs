using MathNet.Numerics.Statistics;
using static SphereMpc.Tests.SystemTests.Runs;

namespace SphereMpc.Tests.SystemTests;

public class NoiseTests
{
    [Fact]
    public void The_seed_decides_the_run()
    {
        double[] Current(int seed) => [.. Run($"grid-rl rig.current_noise_a=0.3 rig.seed={seed}", 0.01)["grid_ia_a"]];

        Assert.Equal(Current(7), Current(7));
        Assert.NotEqual(Current(7), Current(8));
    }

    [Fact]
    public void Each_measurement_has_white_noise_of_its_own_size_and_references_have_none()
    {
        var setup = Build("wind-turbine rig.current_noise_a=0.1 rig.voltage_noise_v=2 rig.speed_noise_rpm=3 rig.angle_noise_rad=0.01 simulation.points_per_step=1", 0.2);
        var deviations = new Dictionary<string, double> { ["A"] = 0.1, ["V"] = 2, ["rpm"] = 3, ["rad"] = 0.01 };
        var (trace, inputs, _) = setup.Record();
        double[] before = null;

        foreach (var (index, signal) in setup.Controller.Inputs.Index())
        {
            double[] noise = [.. inputs.Select((step, row) => step[index] - trace[signal.Name][row]).Select(error => signal.Unit == "rad" ? Math.IEEERemainder(error, Math.Tau) : error)];
            if (signal.Name.Contains("_ref_", StringComparison.Ordinal))
            {
                Assert.Equal(0, noise.MaximumAbsolute());
                continue;
            }

            // Four standard errors, for 4000 samples.
            Assert.Equal(1, noise.RootMeanSquare() / deviations[signal.Unit], 0.045);
            Assert.Equal(0, noise.Mean() / deviations[signal.Unit], 0.064);
            Assert.Equal(0, Correlation.Pearson(noise[1..], noise[..^1]), 0.064);
            Assert.Equal(0, Correlation.Pearson(noise, before ?? [.. Enumerable.Reverse(noise)]), 0.09);
            before = noise;
        }
    }
}
