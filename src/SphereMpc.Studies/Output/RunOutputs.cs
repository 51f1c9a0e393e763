namespace SphereMpc.Studies;

/// <summary>The files that a run may write beside its summary and scenario, which it always writes.</summary>
[Flags]
internal enum RunOutputs
{
    Summary = 0,
    Csv = 1,
    Mat = 2,
    Report = 4,
    Figures = 8,
    All = Csv | Mat | Report | Figures,
}
