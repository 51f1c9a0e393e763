using System.Text;
using System.Text.RegularExpressions;
using SphereMpc.Studies;

namespace SphereMpc.Tests.Scenarios;

public sealed class ReferenceTests
{
    private const string Marker = "<!-- The tables below come from the code. To rewrite them: SPHERE_MPC_UPDATE_DOCS=1 dotnet test --filter ReferenceTests -->\n";

    private static readonly string Page = Path.Combine(Repository(), "docs", "scenarios.md");

    [Fact]
    public void The_key_tables_are_those_that_the_code_declares()
    {
        var page = File.ReadAllText(Page).ReplaceLineEndings("\n");
        Assert.Contains(Marker, page);
        var expected = page[..(page.IndexOf(Marker, StringComparison.Ordinal) + Marker.Length)] + string.Concat(Systems.All.Select(system => Tables(system.Name)));
        if (Environment.GetEnvironmentVariable("SPHERE_MPC_UPDATE_DOCS") == "1")
            File.WriteAllText(Page, expected);
        Assert.Equal(expected, File.ReadAllText(Page).ReplaceLineEndings("\n"));
    }

    [Fact]
    public void Every_example_builds_and_every_built_in_is_listed()
    {
        var page = File.ReadAllText(Page).ReplaceLineEndings("\n");
        var examples = Regex.Matches(page, "```toml\n(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Empty(Scenario.Parse("example", "example", example.Groups[1].Value).Build().Warnings));
        Assert.All(Scenario.BuiltInNames, name => Assert.Contains($"| `{name}` |", page));
    }

    private static string Tables(string system)
    {
        var keys = Scenario.Parse(system, system, $"format = 1\nsystem = '{system}'").Build().Keys;
        var text = new StringBuilder($"\n## Keys of `system = \"{system}\"`\n");
        foreach (var table in keys.Where(key => key.Table.Length > 0).GroupBy(key => key.Table))
        {
            text.Append($"\n### [{table.Key}]\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n".AsSpan());
            foreach (var key in table)
                text.Append($"| `{key.Name}` | {(key.Value is null ? key.Default : $"`{key.Default}`")} | {key.Allowed} | {key.Meaning} |\n".AsSpan());
        }
        return text.ToString();
    }

    private static string Repository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "SphereMpc.slnx")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        return folder.FullName;
    }
}
