namespace SphereMpc.Studies;

/// <summary>The settings of one run: a plant, its controller and how long to simulate. It never changes once made.</summary>
public sealed class Scenario
{
    internal const int MaxMegabytes = 4;

    private const int Format = 1;

    private readonly string source;
    private readonly IReadOnlyList<Setting> settings;

    private Scenario(string name, string source, string? text, IReadOnlyList<Setting> settings) =>
        (Name, this.source, Text, this.settings) = (name, source, text, settings);

    /// <summary>The names that <see cref="Load"/> takes in place of a path.</summary>
    public static IReadOnlyList<string> BuiltInNames => BuiltInScenarios.Names;

    /// <summary>The built-in name, or the file's name without its extension.</summary>
    internal string Name { get; }

    /// <summary>The TOML that it was loaded from; null once a key has been set over that.</summary>
    internal string? Text { get; }

    /// <summary>Reads a built-in scenario or a TOML file. Its keys are checked by <see cref="Run"/> and <see cref="ToToml"/>.</summary>
    /// <param name="nameOrPath">One of <see cref="BuiltInNames"/>, or else a path.</param>
    /// <exception cref="InputException">The file is missing, too large or not TOML.</exception>
    public static Scenario Load(string nameOrPath)
    {
        ArgumentNullException.ThrowIfNull(nameOrPath);
        if (BuiltInScenarios.Find(nameOrPath) is { } builtIn)
            return Parse(builtIn, builtIn, BuiltInScenarios.Text(builtIn));
        if (!Path.Exists(nameOrPath))
        {
            string advice = File.Exists($"{nameOrPath}.toml") ? $"Did you mean {nameOrPath}.toml?" : BuiltInScenarios.Advice(nameOrPath);
            throw new InputException($"There is no scenario file or built-in scenario '{nameOrPath}'. {advice}");
        }

        // The name becomes a folder's, so it must not be a run of dots.
        string name = Path.GetFileNameWithoutExtension(nameOrPath).Trim('.', ' ');
        return Parse(name.Length > 0 ? name : "scenario", nameOrPath, TextFile.Read(nameOrPath, MaxMegabytes));
    }

    /// <summary>A copy with one key set, as <c>--set KEY=VALUE</c> does.</summary>
    /// <param name="key">A dotted key, such as <c>controller.horizon</c>.</param>
    /// <param name="value">A TOML value, with a decimal point whatever the culture. A string needs no quotes.</param>
    public Scenario With(string key, string value)
    {
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(value);
        return With(TomlSettings.OfOption(key, value, "--set"));
    }

    /// <summary>Simulates the closed loop.</summary>
    /// <exception cref="InputException">A key is unknown, or a value is wrong.</exception>
    /// <exception cref="SimulationException">The run diverged.</exception>
    public Trace Run() => Build().Run();

    /// <summary>A commented scenario file with every key in it, which loads to the identical run.</summary>
    /// <exception cref="InputException">A key is unknown, or a value is wrong.</exception>
    public string ToToml() => TomlText.Of(Build().Keys);

    internal static Scenario Parse(string name, string source, string text) => new(name, source, text, TomlSettings.OfFile(text, source));

    internal Scenario With(Setting setting) => new(Name, source, null, [.. settings, setting]);

    /// <summary>Whether it was loaded from that file.</summary>
    internal bool IsFrom(string path) => BuiltInScenarios.Find(source) is null && Paths.AreSame(source, path);

    /// <summary>Checks everything that can be checked without running.</summary>
    /// <exception cref="InputException">A key is unknown, or a value is wrong.</exception>
    internal Setup Build()
    {
        KeyReader keys = new(settings, source);
        ReadFormat(keys);
        try
        {
            Setup setup = Systems.Build(keys);
            keys.RefuseUnknownKeys();
            Simulator.Validate(setup.Plant, setup.Controller, setup.Options);
            return setup with { Warnings = keys.Warnings, Keys = keys.Entries };
        }
        catch (ArgumentException error)
        {
            // What the library refuses here is a combination of keys, so there is no one line to name.
            throw new InputException($"{source}: {error.Message}", error);
        }
    }

    private void ReadFormat(KeyReader keys)
    {
        if (keys.Find("format") is null)
            throw new InputException($"{source}: the key format is missing. Start the file with the line: format = {Format}");
        KeyType<int> known = new($"{Format}", setting => setting.Value switch
        {
            (double)Format => Format,
            double and >= Format + 1 => throw setting.Refusal($"this version of SphereMpc reads only format {Format}. Update it to run this scenario."),
            _ => throw setting.Refusal($"it must be {Format}, without quotes."),
        }, format => $"{format}");
        keys.Read("format", Format, known, "The version of the scenario format. Every file must give it.");
    }
}
