using SphereMpc.Studies;
using SphereMpc.Tests.Output;
using SphereMpc.Tests.SystemTests;

namespace SphereMpc.Tests.Commands;

/// <summary>Input that would be ignored or misnamed if nothing looked for it.</summary>
public sealed class SmallFaultTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("[contoller]", "contoller")]
    [InlineData("controller.horizon = {}", "controller.horizon")]
    public void An_empty_table_is_not_ignored(string line, string named)
    {
        box.Put("my.toml", $"format = 2\nsimulation.duration_s = 0.001\n{line}");
        Assert.Contains(named, Invocation.Of("run", box["my.toml"], "--out", box["out"]).Error);
    }

    [Fact]
    public void Solve_takes_an_array_over_several_lines()
    {
        const string problem = "  {\n    \"Q\": [[1]],\n    \"f\": [-1],\n    \"levels\": [0, 1],\n    \"count\": 1\n  }";
        var lines = Invocation.WithInput($"[\n{problem},\n{problem}\n]\n", "solve", "-").Succeeds().Output.Trim().Split('\n');
        Assert.Equal(2, lines.Count(line => line.Contains("\"u\":[1],\"cost\":-1", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_full_disk_names_the_folder_and_says_that_a_sweep_resumes()
    {
        IOException full = new($"No space left on device : 'out/.sphere-mpc-{Guid.Empty:N}/trace.csv'", 28);
        Assert.Matches("no space left in out. .* resumes", FullDisk.Describe(new InputException("", full), resumes: true));
        Assert.Null(FullDisk.Describe(new IOException("Locked.", 13), resumes: true));
    }

    [Fact]
    public void A_sweep_notices_that_a_varied_file_has_changed()
    {
        box.Put("a.csv", "0,8");
        box.Put("b.csv", "0,9");
        string[] sweep =
        [
            "sweep", "wind-turbine-gust", "--set", "simulation.duration_s=0.001", "--vary", $"wind.speed_m_s={box["a.csv"]},{box["b.csv"]}", "--out", box["out"],
        ];
        Invocation.Of(sweep).Succeeds();
        Invocation.Of(sweep).Succeeds();
        box.Put("b.csv", "0,10");
        Invocation.Of(sweep).Fails("b.csv has changed");
    }

    [Fact]
    public void The_tracking_error_leaves_out_an_output_of_no_weight()
    {
        const string leg = "state-space state_space.a=[[-100]] state_space.b=[[10000]] state_space.initial_state=[0] state_space.leg_currents=[[1]] state_space.output_names=";
        Assert.Equal(
            Runs.Run($"{leg}['i'] state_space.c=[[1]]", 0.05).Distortion(),
            Runs.Run($"{leg}['i','v'] state_space.c=[[1],[50]] reference.y2_weight=0", 0.05).Distortion(),
            1e-9);
    }
}
