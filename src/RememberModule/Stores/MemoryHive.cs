using System.Diagnostics.CodeAnalysis;
using System.Dynamic;
using System.Linq.Expressions;
using RememberModule.Blocks;

namespace RememberModule;

/// <summary>
/// A view of a store in which properties walk and upper-case methods act. It has no real properties, so nothing that
/// displays or serializes it can walk for ever.
/// </summary>
[SuppressMessage("Naming", "CA1707", Justification = "The method names are those of Data::Hive.")]
public sealed class MemoryHive : IDynamicMetaObjectProvider, IStoredAsText
{
    private readonly MemoryStore _store;
    private readonly Hive _hive;
    private readonly MemoryHive _root;

    internal MemoryHive(MemoryStore store, Que que, MemoryHive? root = null)
    {
        _store = store;
        _hive = new Hive(store.Core, que);
        _root = root ?? this;
    }

    public object? GET() => Act(() => ScriptValue.From(_hive.Get(Tx), _hive.Que));

    /// <summary>The value or, if that is missing or null, the default. A script block is run for its output only then.</summary>
    public object? GET(object? fallback) => Act(() => Fallback.Apply(_hive.Get(Tx), _hive.Que, fallback));

    public void SET(object? value) => Act(() => _hive.Set(Tx, FactBuilder.Build(value, _hive.Que)));

    public bool EXISTS() => Act(() => _hive.Get(Tx) is not null);

    /// <summary>Removes this value alone, and returns it.</summary>
    public object? DELETE() => Act(() => Tx.Run(() => ScriptValue.From(_hive.Delete(Tx), _hive.Que)));

    public void DELETE_ALL() => Act(() => _hive.DeleteAll(Tx));

    public string[] KEYS() => Act(() => _hive.Keys(Tx));

    /// <summary>Walks down by these keys. A null among them is an error, since there is no node to give back.</summary>
    public MemoryHive HIVE(params object?[]? keys) => Act(() =>
    {
        var way = new Que(Array.ConvertAll(keys ?? [null], key => Ques.AnyKeyText(key!)));
        return new MemoryHive(_store, _hive.At(way).Que, _root);
    });

    public void COPY_ONTO(MemoryHive hive)
    {
        ArgumentNullException.ThrowIfNull(hive);
        Act(() => _hive.CopyOnto(Tx, hive._hive));
    }

    /// <summary>The que as a dotted name, which is also what a Flat brain keeps it under.</summary>
    public string NAME() => DottedNames.Join(_hive.Que);

    /// <summary>The hive that this one was reached from.</summary>
    public MemoryHive ROOT() => _root;

    public MemoryStore STORE() => _store;

    /// <summary>Saves the YAML files that hold this node and those beneath it. Other brains have nothing left to save.</summary>
    public void SAVE() => Act(() =>
    {
        foreach (var mount in _store.Core.Mounts.Reached(_hive.Que).Where(mount => !mount.ReadOnly))
        {
            (mount.Brain as ISaveable)?.Save(Tx, null);
        }
    });

    public override string ToString() => NAME();

    DynamicMetaObject IDynamicMetaObjectProvider.GetMetaObject(Expression parameter) => new Walker(parameter, this);

    private T Act<T>(Func<T> call) => MethodCall.Run(_hive.Que.ToArray(), call);

    private void Act(Action call) => MethodCall.Run(_hive.Que.ToArray(), call);

    /// <summary>Unlike a DynamicObject, this looks for no real member first, so a key may be called GET or ToString.</summary>
    private sealed class Walker(Expression parameter, MemoryHive hive)
        : DynamicMetaObject(parameter, BindingRestrictions.Empty, hive)
    {
        private BindingRestrictions AnyHive => BindingRestrictions.GetTypeRestriction(Expression, typeof(MemoryHive));

        public override DynamicMetaObject BindSetMember(SetMemberBinder binder, DynamicMetaObject value)
        {
            var refusal = new SetValueException($"You cannot assign to a hive's property. Write with .{binder.Name}.SET(value).");
            return new DynamicMetaObject(Expression.Throw(Expression.Constant(refusal), typeof(object)), AnyHive);
        }

        public override DynamicMetaObject BindGetMember(GetMemberBinder binder)
        {
            if (ScriptValue.IsReserved(binder.Name))
            {
                return base.BindGetMember(binder);
            }

            var self = Expression.Convert(Expression, typeof(MemoryHive));
            var keys = Expression.Constant(new object[] { binder.Name });
            return new DynamicMetaObject(Expression.Call(self, nameof(HIVE), typeArguments: null, keys), AnyHive);
        }
    }
}
