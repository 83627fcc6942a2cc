using System.Dynamic;
using System.Linq.Expressions;

namespace RememberModule.Values;

/// <summary>
/// Gives an object properties that exist only when asked for by name. PowerShell lists none of them, so they make no column
/// and bind no parameter, and making the object costs nothing more. Its real members come first.
/// </summary>
/// <param name="mayFail">Real properties whose errors must reach the script. PowerShell would give null in their place.</param>
internal sealed class ExtraProperties<T>(
    Expression parameter, T target, ExtraProperties<T>.Reader? read, params string[] mayFail)
    : DynamicMetaObject(parameter, BindingRestrictions.Empty, target)
    where T : class
{
    /// <summary>It must be static, since PowerShell keeps it for all objects of the type.</summary>
    public delegate bool Reader(T target, string name, out object? value);

    private BindingRestrictions IsOfType => BindingRestrictions.GetTypeRestriction(Expression, typeof(T));

    public override DynamicMetaObject BindGetMember(GetMemberBinder binder)
    {
        if (Array.Find(mayFail, name => name.Equals(binder.Name, StringComparison.OrdinalIgnoreCase)) is { } real)
        {
            return new(Expression.Property(Expression.Convert(Expression, typeof(T)), real), IsOfType);
        }

        var missing = binder.FallbackGetMember(this);
        if (read is null)
        {
            return missing;
        }

        var value = Expression.Variable(typeof(object));
        var found = Expression.Invoke(
            Expression.Constant(read), Expression.Convert(Expression, typeof(T)), Expression.Constant(binder.Name), value);
        var extra = new DynamicMetaObject(
            Expression.Block([value], Expression.Condition(found, value, missing.Expression, typeof(object))),
            missing.Restrictions.Merge(IsOfType));
        return binder.FallbackGetMember(this, errorSuggestion: extra);
    }

    /// <summary>PowerShell takes its wrapper off such an object, and Tab completion then asks to have it back.</summary>
    public override DynamicMetaObject BindConvert(ConvertBinder binder) => binder.Type == typeof(PSObject)
        ? new(
            Expression.Call(typeof(PSObject), nameof(PSObject.AsPSObject), [], Expression.Convert(Expression, typeof(object))),
            IsOfType)
        : base.BindConvert(binder);
}
