//! What names stand for, and the values that variables start with.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Role, Translator};
use crate::grammar::TerminalId;
use crate::lexer::{Expression, Instruction, LibraryFunction, Operator, Value, VariableId};
use crate::notation::c::{AstKind, AstNode, element_name, unqualified};
use crate::util::interner::Interner;

/// The variable in which flex counts the start conditions on its stack.
const STACK_DEPTH: &str = "yy_start_stack_ptr";

/// What is known of one variable.
#[derive(Default)]
pub(super) struct VariableInfo {
    /// The name of a global variable. A local or a temporary one has none.
    pub name: Option<String>,
    /// Whether the value lasts beyond one run of the code.
    pub is_lasting: bool,
    /// Whether code other than outside code assigns to the variable.
    is_assigned: bool,
    /// Whether such code adds to the variable, or it is an array.
    is_counter: bool,
    /// The initial value that a declaration within an action gives.
    declared_value: Option<Value>,
}

/// The variables of one file.
#[derive(Default)]
pub(super) struct Variables {
    pub all: Vec<VariableInfo>,
    by_name: FxHashMap<String, VariableId>,
    /// For each name of a member, the first variable that the lexer's own code has for it.
    by_member: FxHashMap<String, VariableId>,
    /// The names that are passed to functions in other files.
    shared_owners: FxHashSet<String>,
    /// The constants from headers.
    constants: Interner<String>,
}

impl Variables {
    fn add(&mut self, info: VariableInfo) -> VariableId {
        self.all.push(info);
        VariableId::new(self.all.len() - 1)
    }

    fn global(&mut self, name: &str) -> VariableId {
        if let Some(&known) = self.by_name.get(name) {
            return known;
        }
        let info = VariableInfo { name: Some(name.into()), is_lasting: true, ..Default::default() };
        let variable = self.add(info);
        self.by_name.insert(name.to_owned(), variable);
        variable
    }

    /// The members that the code also sets through another pointer, which may point to the same
    /// structure: `yyextra->depth`, if there is a `state->depth++`.
    pub fn aliased(&self) -> FixedBitSet {
        let members = || {
            let named = self
                .all
                .iter()
                .enumerate()
                .filter_map(|(index, info)| Some((index, info, info.name.as_deref()?)));
            named.filter(|(.., name)| name.contains("->") && !is_semantic_value(name))
        };
        let mut setters: FxHashMap<&str, usize> = FxHashMap::default();
        for (_, info, name) in members() {
            *setters.entry(unqualified(name)).or_default() += usize::from(info.is_assigned);
        }
        let mut aliased = FixedBitSet::with_capacity(self.all.len());
        for (index, info, name) in members() {
            aliased.set(index, setters[unqualified(name)] > usize::from(info.is_assigned));
        }
        aliased
    }

    pub fn note_assignment(&mut self, variable: VariableId, role: Role, is_counter: bool) {
        if role != Role::Outside {
            self.all[variable].is_assigned = true;
            self.all[variable].is_counter |= is_counter;
        }
    }
}

/// The variable that `name` starts with, if it is a member: `extra` for `extra->depth`.
fn owner_of(name: &str) -> Option<&str> {
    Some(&name[..name.find(['.', '-'])?])
}

/// Whether `name` is part of a token's value or place. Bison's `$1` and `@1` start with `_` here.
fn is_semantic_value(name: &str) -> bool {
    name.starts_with('_') || name.starts_with("yyl")
}

impl Translator<'_> {
    /// A new variable with no name. The driver's must last, since it stops at each fetch.
    pub(super) fn temporary(&mut self) -> VariableId {
        self.variables
            .add(VariableInfo { is_lasting: self.role == Role::Driver, ..Default::default() })
    }

    /// `name`, or `yytext` or `yyleng` if it is one of those under the scanner's own prefix.
    pub(super) fn with_yy_prefix<'n>(&self, name: &'n str) -> &'n str {
        match name.strip_prefix(self.context.prefix) {
            Some("text") => "yytext",
            Some("leng") => "yyleng",
            _ => name,
        }
    }

    pub(super) fn named_value(&mut self, name: &str) -> Expression {
        if let Some(local) = self.frame.locals.get(name) {
            return local.clone();
        }
        if let Some(condition) = self.context.conditions.get(name) {
            *self.named_conditions.entry(condition).or_default() |= self.role != Role::Outside;
        }
        match self.with_yy_prefix(name) {
            "yytext" => Expression::Variable(self.text),
            "yyleng" => Expression::Variable(self.length),
            "YY_START" | "YYSTATE" => Expression::Condition,
            // Flex keeps the start condition in this form.
            "yy_start" => {
                let doubled =
                    Expression::binary(Operator::Add, Expression::Condition, Expression::Condition);
                Expression::binary(Operator::Add, doubled, Expression::number(1))
            }
            _ if unqualified(name) == STACK_DEPTH => Expression::StackDepth,
            "YY_CURRENT_BUFFER" if self.role == Role::End => Expression::IsIncluded,
            _ => match self.constant(name) {
                Some(constant) => constant,
                None => Expression::Variable(self.global(name)),
            },
        }
    }

    /// The value of a start condition, a token, a truth value or a constant from a header.
    fn constant(&mut self, name: &str) -> Option<Expression> {
        if let Some(condition) = self.context.conditions.get(name) {
            return Some(Expression::condition(condition));
        }
        match (name, self.terminal_named(name)) {
            ("EOF", Some(TerminalId::END)) => return Some(Expression::number(-1)),
            (_, Some(terminal)) => return Some(Expression::Token(terminal)),
            ("false" | "FALSE" | "NULL" | "nullptr", _) => return Some(Expression::number(0)),
            ("true" | "TRUE", _) => return Some(Expression::number(1)),
            _ => {}
        }
        let is_capitalised = !name.contains(char::is_lowercase)
            && name.contains(char::is_uppercase)
            || name.contains("::") && unqualified(name).starts_with(char::is_uppercase);
        if !is_capitalised || owner_of(name).is_some() || self.is_declared(name) {
            return None;
        }
        let constant = self.variables.constants.intern(unqualified(name).to_owned());
        Some(Expression::Constant(Value::Named(constant)))
    }

    fn is_declared(&self, name: &str) -> bool {
        self.variables.by_name.contains_key(name)
            || self.context.files.iter().any(|file| file.variables.contains_key(name))
    }

    /// The terminal that a name such as `NUM` or `token::NUM` stands for.
    pub(super) fn terminal_named(&self, name: &str) -> Option<TerminalId> {
        // A member such as `yylval->NUM` is named after a token, but is not that token.
        if owner_of(name).is_some() {
            return None;
        }
        self.context.names.by_c_name(unqualified(name))
    }

    /// The variable for `name`, which is no local one.
    ///
    /// The lexer's `yyextra->depth` is the parser's `state->depth`, so other code shares the
    /// variable that the lexer's own has for a member of that name.
    fn global(&mut self, name: &str) -> VariableId {
        // After the rules, a reentrant scanner must reach `yyextra` through flex's own structure.
        let renamed = name.split_once("yyextra_r").map(|(_, rest)| format!("yyextra{rest}"));
        let name = renamed.as_deref().unwrap_or(name);
        let member = unqualified(name);
        let is_own_code = !matches!(self.role, Role::Parser | Role::Outside);
        let is_shared = owner_of(name).is_some() && !is_semantic_value(name);
        if is_shared
            && !is_own_code
            && let Some(&shared) = self.variables.by_member.get(member)
        {
            return shared;
        }
        let variable = self.variables.global(name);
        if is_own_code
            && (is_shared || name == member && !self.context.files[0].variables.contains_key(name))
        {
            self.variables.by_member.entry(member.to_owned()).or_insert(variable);
        }
        variable
    }

    /// The variable for the elements of `node`, if that names a global array.
    pub(super) fn array(&mut self, node: &AstNode) -> Option<VariableId> {
        let name = element_name(node.name()?);
        let is_array = owner_of(&name).is_some() || self.is_declared(&name);
        is_array.then(|| self.global(&name))
    }

    pub(super) fn assign(&mut self, name: &str, mut value: Expression) {
        if name == "yy_start" {
            let condition = Expression::binary(Operator::Divide, value, Expression::number(2));
            return self.emit(Instruction::Begin(condition));
        }
        if unqualified(name) == STACK_DEPTH && value == Expression::number(0) {
            return self.emit(Instruction::ClearStack);
        }
        // What a local pointer of the parser's points to may not be the lexer's own structure.
        let has_local_owner = owner_of(name).is_some_and(|it| self.frame.locals.contains_key(it));
        if self.role == Role::Parser && has_local_owner && self.callers.is_empty() {
            value = Expression::UNKNOWN;
        }
        if let Expression::Variable(variable) = self.named_value(name) {
            self.variables.note_assignment(variable, self.role, false);
            self.emit(Instruction::Set(variable, value));
        }
    }

    pub(super) fn note_counter(&mut self, name: &str) {
        if let Expression::Variable(variable) = self.named_value(name) {
            self.variables.note_assignment(variable, self.role, true);
        }
    }

    pub(super) fn declare(&mut self, name: &str, initial_value: Option<&AstNode>) {
        let value = initial_value.map(|node| self.value(node));
        if self.frame.declares_globals {
            self.declare_static(name, None);
        } else {
            let variable = self.temporary();
            self.frame.locals.insert(name.to_owned(), Expression::Variable(variable));
        }
        if let (Some(value), Some(node)) = (value, initial_value) {
            self.note_text_pointer(name, node);
            self.assign(name, value);
        }
    }

    /// A static variable outlives the action, so it is treated as a global one. Unless the entry
    /// code declares it, only its own action or function can see it.
    pub(super) fn declare_static(&mut self, name: &str, initial_value: Option<&AstNode>) {
        let own_name = match self.callers.last() {
            _ if self.frame.declares_globals => name.to_owned(),
            Some(function) => format!("{name} in {function}"),
            None => format!("{name} in action {}", self.actions.len()),
        };
        let variable = self.variables.global(&own_name);
        self.frame.locals.insert(name.to_owned(), Expression::Variable(variable));
        let value = initial_value.map_or(Value::Number(0), |node| self.constant_value(node));
        self.variables.all[variable].declared_value = Some(value);
    }

    /// Notes that `name` may point into the matched text, if its new `value` may.
    pub(super) fn note_text_pointer(&mut self, name: &str, value: &AstNode) {
        if self.points_into_text(value) {
            self.frame.text_pointers.insert(name.to_owned());
        }
    }

    pub(super) fn points_into_text(&self, node: &AstNode) -> bool {
        let is_pointer = |name: &str| {
            self.with_yy_prefix(name) == "yytext" || self.frame.text_pointers.contains(name)
        };
        let is_copy = matches!(&node.kind, AstKind::Call(name) if name.contains("dup"));
        !is_copy && node.preorder().filter_map(AstNode::name).any(is_pointer)
    }

    /// Notes that the string which `pointer` points into has changed in a way that is not followed.
    pub(super) fn overwrite_string(&mut self, pointer: &str) {
        let text = self.frame.text_pointers.contains(pointer).then_some("yytext");
        for name in text.into_iter().chain([pointer]) {
            let old = self.named_value(name);
            self.assign(name, Expression::Call(LibraryFunction::Overwritten, vec![old]));
        }
    }

    /// Notes that `call` runs code from another file, which may change what it is given.
    pub(super) fn note_call_elsewhere(&mut self, name: &str, call: &AstNode) {
        if self.role != Role::Outside {
            let given = call.children.iter().filter_map(AstNode::name).chain(owner_of(name));
            self.variables.shared_owners.extend(given.map(String::from));
        }
    }

    /// Whether code in another file may change `variable` between two of its uses here. That is
    /// assumed of a flag that is defined there, or whose structure is handed to a function there.
    pub(super) fn is_shared(&self, variable: VariableId) -> bool {
        let VariableInfo { name: Some(name), is_counter: false, declared_value: None, .. } =
            &self.variables.all[variable]
        else {
            return false;
        };
        let is_defined = |name: &str| {
            self.context
                .files
                .iter()
                .filter_map(|it| it.variables.get(name))
                .any(|it| !it.is_extern)
        };
        match owner_of(name) {
            Some(owner) => owner.ends_with("lval") || self.variables.shared_owners.contains(owner),
            None => !is_defined(name),
        }
    }

    /// The value of an initialiser, if it is a plain constant.
    fn constant_value(&mut self, node: &AstNode) -> Value {
        let constant = match (&node.kind, &node.children[..]) {
            (AstKind::Number(number) | AstKind::Character(number), _) => {
                return Value::Number(*number);
            }
            (AstKind::Unary("-"), [AstNode { kind: AstKind::Number(number), .. }]) => {
                return Value::Number(-number);
            }
            (AstKind::Name(name), _) => self.constant(name),
            _ => None,
        };
        match constant {
            Some(Expression::Constant(value)) => value,
            Some(Expression::Token(terminal)) => Value::Number(self.context.names.number(terminal)),
            _ => Value::Guess(0),
        }
    }

    /// The value of `variable` before the first match.
    ///
    /// A variable that the code never assigns to is an option, which another file may set. One that
    /// is defined elsewhere is taken to start at 0 if it counts something, and is otherwise a
    /// guess.
    pub(super) fn initial_value(&mut self, variable: VariableId) -> Value {
        let VariableInfo { ref name, is_assigned, is_counter, declared_value, .. } =
            self.variables.all[variable];
        let Some(name) = name.clone() else { return Value::Guess(0) };
        if let Some(value) = declared_value {
            return value;
        }
        let mut declarations = self.context.files.iter().filter_map(|it| it.variables.get(&name));
        let Some(definition) = declarations.find(|it| !it.is_extern) else {
            return if is_counter { Value::Number(0) } else { Value::Guess(0) };
        };
        let value =
            definition.value.as_ref().map_or(Value::Number(0), |it| self.constant_value(it));
        let is_constant = definition.is_private && definition.value.is_some();
        if is_assigned || is_constant { value } else { Value::Guess(value.likely()) }
    }
}
