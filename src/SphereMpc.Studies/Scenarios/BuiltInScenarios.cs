using System.Reflection;

namespace SphereMpc.Studies;

/// <summary>The files of the scenarios folder, which the assembly embeds.</summary>
internal static class BuiltInScenarios
{
    private const string Folder = "scenarios/";

    private static readonly Assembly Assembly = typeof(BuiltInScenarios).Assembly;

    public static IReadOnlyList<string> Names { get; } =
    [
        .. Assembly.GetManifestResourceNames()
            .Where(resource => resource.StartsWith(Folder, StringComparison.Ordinal))
            .Select(resource => Path.GetFileNameWithoutExtension(resource))
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>The built-in name that a word spells in any letter case, if any.</summary>
    public static string? Find(string word) => Names.FirstOrDefault(name => name.Equals(word, StringComparison.OrdinalIgnoreCase));

    public static string Text(string name)
    {
        using StreamReader reader = new(Assembly.GetManifestResourceStream($"{Folder}{name}.toml")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    /// <summary>The scenario's first comment line.</summary>
    public static string Description(string name) => Text(name).Split('\n').First(line => line.StartsWith('#')).TrimStart('#', ' ');

    /// <summary>What to tell a user whose word is no built-in name.</summary>
    public static string Advice(string word) => Spelling.Nearest(Path.GetFileNameWithoutExtension(word), Names) is { } nearest
        ? $"Did you mean the built-in {nearest}?"
        : $"The built-in scenarios are {Spelling.List(Names, "and")}.";
}
