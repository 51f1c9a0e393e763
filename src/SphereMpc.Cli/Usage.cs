using System.CommandLine;
using System.CommandLine.Parsing;
using SphereMpc.Studies;

namespace SphereMpc.Cli;

/// <summary>Says in one line what is wrong with a command line.</summary>
internal static class Usage
{
    /// <exception cref="InputException">The command line is wrong.</exception>
    public static void Check(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (Fault(parsed, command) is { } fault)
            throw new InputException($"{fault} See sphere-mpc {(command is RootCommand ? "" : $"{command.Name} ")}--help.");
    }

    private static string? Fault(ParseResult parsed, Command command)
    {
        // The parser takes a misspelt option for an argument, and the next option for a value that was left out.
        foreach ((int index, Token token) in parsed.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash).Index())
        {
            if (!token.Value.StartsWith("--", StringComparison.Ordinal) || token.Type != TokenType.Argument)
                continue;
            return index > 0 && command.Options.FirstOrDefault(option => option.Name == parsed.Tokens[index - 1].Value) is { Arity.MinimumNumberOfValues: > 0 } bare
                ? $"{bare.Name} needs {bare.HelpName}."
                : Unknown("option", token.Value.Split('=')[0], command.Options.Select(known => known.Name));
        }
        if (parsed.Errors.Count == 0)
            return null;
        if (command is RootCommand && parsed.Errors.Any(error => error.SymbolResult is CommandResult))
        {
            string[] names = [.. command.Subcommands.Select(known => known.Name)];
            return parsed.UnmatchedTokens is [string word, ..] ? Unknown("command", word, names) : $"Name a command: {Spelling.List(names, "or")}.";
        }
        return parsed.Errors[0] is { SymbolResult: ArgumentResult { Tokens.Count: 0, Parent: CommandResult } missing }
            ? $"{command.Name} needs {missing.Argument.Name}."
            : parsed.Errors[0].Message;
    }

    private static string Unknown(string kind, string word, IEnumerable<string> known) =>
        $"Unknown {kind} '{Spelling.Excerpt(word)}'.{(Spelling.Nearest(word, known) is { } nearest ? $" Did you mean {nearest}?" : "")}";
}
