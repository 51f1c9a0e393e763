using SphereMpc.Tests.Output;

namespace SphereMpc.Tests.Commands;

/// <summary>The options that scripts use: chosen outputs, and settings in files.</summary>
public sealed class ScriptingTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("summary", "")]
    [InlineData("summary,mat", "trace.mat")]
    [InlineData("CSV, report", "report.html steps.csv trace.csv")]
    public void Only_the_chosen_outputs_are_left_after_a_full_run(string list, string files)
    {
        Call("run").Succeeds();
        box.Put("out/figures/mine.svg", "<svg/>");

        var run = Call("run", "--outputs", list).Succeeds();

        string[] expected = ["mine.svg", "scenario.toml", "summary.json", .. files.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        var found = Directory.GetFiles(box["out"], "*", SearchOption.AllDirectories).Select(Path.GetFileName);
        Assert.Equal(expected.Order(), found.Order());
        Assert.Equal(files.Contains("report"), run.Output.Contains("report.html"));
    }

    [Fact]
    public void Figures_need_no_report_and_their_folder_takes_a_later_run()
    {
        Call("run", "--outputs", "figures").Succeeds();
        Assert.True(File.Exists(box["out/figures/grid-currents.svg"]));
        Assert.False(File.Exists(box["out/report.html"]));
        Call("run", "--set", "controller.horizon=2").Succeeds();
    }

    [Theory]
    [InlineData("summary,mta", "Did you mean \"mat\"?")]
    [InlineData("mat,", "--outputs is empty")]
    public void An_unknown_output_is_refused(string list, string cause)
    {
        Call("run", "--outputs", list).Fails(cause);
        Assert.Empty(box.Entries());
    }

    [Fact]
    public void A_file_of_settings_lies_between_the_scenario_and_set()
    {
        box.Put("keys.toml", "controller.horizon = 2\n[controller]\nswitching_penalty = 7\n");
        Call("run", "--set", "controller.switching_penalty=3", "--set-file", box["keys.toml"]).Succeeds();
        var resolved = File.ReadAllText(box["out/scenario.toml"]);
        Assert.Contains("\nhorizon = 2\n", resolved);
        Assert.Contains("\nswitching_penalty = 3\n", resolved);
    }

    [Fact]
    public void A_bad_file_of_settings_is_refused()
    {
        Call("run", "--set-file", box["keys.toml"]).Fails("keys.toml: there is no such file");
        box.Put("keys.toml", "controller.horizon = 0\n");
        Call("run", "--set-file", box["keys.toml"]).Fails("--set-file: controller.horizon is 0");
    }

    [Fact]
    public void A_file_of_varied_keys_comes_before_vary()
    {
        box.Put("grid.txt", "controller.horizon=1:2\n\n");
        Call("sweep", "--vary", "controller.switching_penalty=3,4", "--vary-file", box["grid.txt"]).Succeeds();
        var cases = File.ReadLines(box["out/results.csv"]).Skip(1).Select(row => row[..3]);
        Assert.Equal(["1,3", "1,4", "2,3", "2,4"], cases);
    }

    private Invocation Call(string command, params string[] options) =>
        Invocation.Of([command, "grid-rl", "--set", "simulation.duration_s=0.002", "--out", box["out"], .. options]);
}
