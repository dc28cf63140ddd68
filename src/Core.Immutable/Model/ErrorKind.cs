namespace RationalPure.Core;

/// <summary>How the difference between f and its approximation R is measured.</summary>
public enum ErrorKind
{
    /// <summary>max |f − R|.</summary>
    Absolute,

    /// <summary>max |f − R| / |f|.</summary>
    Relative,

    /// <summary>max w·|f − R|, for the caller's weight w.</summary>
    Weighted,
}
