using System.Dynamic;
using System.Linq.Expressions;

namespace RememberModule.Conversion;

/// <summary>
/// Gives an object properties that exist only when asked for by name. PowerShell lists none of them, so they make no column
/// and bind no parameter, and making the object costs nothing more. Its real members come first.
/// </summary>
internal sealed class ExtraProperties<T>(Expression parameter, T target, ExtraProperties<T>.Reader read)
    : DynamicMetaObject(parameter, BindingRestrictions.Empty, target)
    where T : class
{
    /// <summary>It must be static, since PowerShell keeps it for all objects of the type.</summary>
    public delegate bool Reader(T target, string name, out object? value);

    public override DynamicMetaObject BindGetMember(GetMemberBinder binder)
    {
        var missing = binder.FallbackGetMember(this);
        var value = Expression.Variable(typeof(object));
        var found = Expression.Invoke(
            Expression.Constant(read), Expression.Convert(Expression, typeof(T)), Expression.Constant(binder.Name), value);
        var extra = new DynamicMetaObject(
            Expression.Block([value], Expression.Condition(found, value, missing.Expression, typeof(object))),
            missing.Restrictions.Merge(BindingRestrictions.GetTypeRestriction(Expression, typeof(T))));
        return binder.FallbackGetMember(this, errorSuggestion: extra);
    }
}
