using System.Text;
using SphereMpc.Cli;

namespace SphereMpc.Tests.Commands;

/// <summary>What one in-process call of the command gave.</summary>
internal sealed record Invocation(int ExitCode, string Output, string Error)
{
    public static Invocation Of(params string[] arguments) => WithInput("", arguments);

    public static Invocation WithInput(string input, params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        var code = App.Run(arguments, new Terminal(new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error));
        return new(code, output.ToString(), error.ToString());
    }

    public Invocation Succeeds()
    {
        Assert.True(ExitCode == 0, Error);
        return this;
    }

    /// <summary>No result, and one line that says why.</summary>
    public void Fails(string expected, int code = 2)
    {
        Assert.Contains(expected, Error);
        Assert.Matches(@"\Aerror: [^\n]+\n\z", Error);
        Assert.Equal((code, ""), (ExitCode, Output));
    }
}
