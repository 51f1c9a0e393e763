namespace SphereMpc.Studies;

/// <summary>The systems that a scenario can name. The first is the default.</summary>
internal static class Systems
{
    public static IReadOnlyList<(string Name, Func<KeyReader, Setup> Build)> All { get; } =
    [
        ("wind-turbine", WindTurbineSystem.Build),
        ("mv-drive", MvDriveSystem.Build),
        ("pmsm-drive", PmsmDriveSystem.Build),
        ("induction-drive", InductionDriveSystem.Build),
        ("grid-rl", GridSystems.BuildRl),
        ("grid-lcl", GridSystems.BuildLcl),
        ("ups", UpsSystem.Build),
        ("state-space", StateSpaceSystem.Build),
    ];

    public static Setup Build(KeyReader keys) =>
        keys.Read("system", All[0].Build, KeyType.Choice(All), "What to simulate, which decides the other keys.")(keys);
}
