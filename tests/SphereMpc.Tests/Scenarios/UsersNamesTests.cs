using System.Net;
using System.Text;
using System.Xml.Linq;
using nietras.SeparatedValues;
using SphereMpc.Studies;
using SphereMpc.Tests.Commands;
using SphereMpc.Tests.Output;

namespace SphereMpc.Tests.Scenarios;

/// <summary>Names that look like markup, formulas or terminal codes, from a user's files to everything that is written.</summary>
public sealed class UsersNamesTests : IDisposable
{
    private const string Markup = "</script><img src=x> & \"[red]\"", Formula = "=SUM(A1,B1)";

    // Windows allows neither angle brackets nor control characters in a file's name.
    private static readonly string Title = OperatingSystem.IsWindows() ? "=1+1 &amp; [red]" : "=1+1 &amp; [red]<img src=x>\e[2J";

    private readonly Sandbox box = new();
    private readonly string scenario;

    public UsersNamesTests()
    {
        box.Put("ref.csv", "=SUM<img src=x>\e[2J,y\n0,5\n");
        scenario = box[$"{Title}.toml"];
        File.WriteAllText(scenario, $"""
            format = 1
            system = "state-space"
            simulation.duration_s = 0.002
            state_space.c = [[1], [2], [3]]
            state_space.output_names = ['{Markup}', '{Formula}', "../\u001B[2J\u0000\uFFFF\u00A0\n"]
            reference.y1_offset = "ref.csv"
            """);
    }

    public void Dispose() => box.Dispose();

    [Fact]
    public void They_stay_text_in_a_run()
    {
        var run = Invocation.Of("run", scenario, "--out", box["out"]).Succeeds();
        Assert.Contains("'=SUM<img src=x> [2J' is read as the time", run.Error);
        AssertInert(run);
        Assert.Contains($"<figcaption>{WebUtility.HtmlEncode(Markup)}</figcaption>", File.ReadAllText(box["out/report.html"]));
        Assert.Contains(Markup, Directory.GetFiles(box["out/figures"]).SelectMany(figure => XDocument.Load(figure).Descendants().Select(element => element.Value)));
        Assert.Equal(Names(scenario), Names(box["out/scenario.toml"]));
    }

    [Fact]
    public void They_stay_text_in_a_sweep()
    {
        var values = $"reference.y2_offset=1,{box["ref.csv"]},=1+1,<img src=x>\e[2J],@{new string('x', 58)}😀";
        AssertInert(Invocation.Of("sweep", scenario, "--vary", values, "--vary", "controller.horizon=1,2", "--out", box["out"]).Succeeds());
        Assert.Contains("\n'=1+1,", File.ReadAllText(box["out/results.csv"]));
    }

    [Theory]
    [InlineData("reference.y1_offset=ref\e[2J.csv")]
    [InlineData("contro\e[2Jller=1")]
    [InlineData("state_space.a=[[1, 0], [0, 1]]")]
    [InlineData("state_space.c=[[1]]")]
    public void They_stay_on_one_line_in_an_error(string setting)
    {
        var run = Invocation.Of("run", scenario, "--out", box["out"], "--set", setting);
        run.Fails("error: ");
        Assert.DoesNotContain('\e', run.Error);
    }

    [Fact]
    public void A_guessed_code_page_gets_a_warning_only_if_a_name_depends_on_it()
    {
        File.WriteAllText(box["old.toml"], "format = 1 # 20 µF\nsystem = 'state-space'\n", Encoding.Latin1);
        Assert.Empty(Scenario.Load(box["old.toml"]).Build().Warnings);
        File.AppendAllText(box["old.toml"], "state_space.output_names = ['Höhe']", Encoding.Latin1);
        Assert.Contains("Windows-1252", Assert.Single(Scenario.Load(box["old.toml"]).Build().Warnings));
        Assert.Equal(["Höhe"], Names(box["old.toml"]));
    }

    private static string[] Names(string path) => [.. Scenario.Load(path).Build().Plant.Signals.Select(signal => signal.Label).OfType<string>()];

    private void AssertInert(Invocation run)
    {
        Assert.DoesNotContain(run.Output + run.Error, letter => char.IsControl(letter) && letter != '\n');
        var page = File.ReadAllText(box["out/report.html"]);
        Assert.DoesNotContain("<img src=x", page);
        Assert.Contains(WebUtility.HtmlEncode(Title.Replace('\e', '_')), page.Split("<h1>")[1].Split("</h1>")[0]);
        Assert.NotEmpty(Directory.GetFiles(box["out/figures"]));
        foreach (var figure in Directory.GetFiles(box["out/figures"]))
            Assert.DoesNotContain(XDocument.Load(figure).Descendants(), element => element.Name.LocalName is "img" or "script");
        foreach (var table in Directory.GetFiles(box["out"], "*.csv"))
        {
            using var reader = Sep.New(',').Reader(options => options with { HasHeader = false, Unescape = true }).FromFile(table);
            var cells = reader.Enumerate(row => row[..].ToStringsArray()).SelectMany(row => row);
            Assert.DoesNotContain(cells, cell => cell is ['=' or '+' or '-' or '@', ..] && !double.TryParse(cell, out _));
        }
    }
}
