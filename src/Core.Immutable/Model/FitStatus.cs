namespace RationalPure.Core;

/// <summary>Why an iteration stopped.</summary>
public enum FitStatus
{
    /// <summary>It has not stopped: another step may lower the error. A finished fit never has this status.</summary>
    Running,

    /// <summary>The error is at most the tolerance.</summary>
    ToleranceReached,

    /// <summary>The allowed number of terms was used. If a tolerance was given, it was not reached.</summary>
    TermLimit,

    /// <summary>The error is as small as double precision allows for a sum of these terms.</summary>
    RoundingLevel,

    /// <summary>The method found no further term that lowers the error.</summary>
    NoProgress,

    /// <summary>A further term would take the amplification past its cap.</summary>
    AmplificationLimit,
}
