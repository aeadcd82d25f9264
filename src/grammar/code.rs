//! What is kept of a rule's semantic action in a Yacc file: its effect on the parse.

use crate::text::Span;

/// The semantic action of a rule, or its predicate.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RuleCode {
    /// The code between the braces.
    pub span: Span,
    /// For a mid-rule action, the number of symbols before it in the rule that holds it.
    pub symbols_before: u32,
    /// What the code does whichever way its tests go.
    pub effects: CodeEffects,
    /// The statement behind `effects`, if they reject or accept the input. Otherwise, a statement
    /// that always prints a message, which in an `error` rule is the author's word on the error.
    pub decision: Option<Box<CodeStatement>>,
    /// What the code does only if some test holds, if that could change the verdict.
    pub doubt: Option<Box<CodeDoubt>>,
}

/// What an action does to the parser.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CodeEffects {
    /// Whether it ends Yacc's recovery, so that the next error is reported.
    pub yyerrok: bool,
    /// Whether it discards the lookahead token.
    pub yyclearin: bool,
    /// Whether it reports an error, as by `yyerror`. That alone does not stop the parser.
    pub reports_error: bool,
    pub exit: Option<CodeExit>,
}

/// A way to leave an action other than by its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CodeExit {
    /// `YYERROR`: recover as from a syntax error.
    Error,
    /// `YYABORT`, or anything else that ends the parse with a failure.
    Abort,
    /// `YYACCEPT`: end the parse with success, whatever input is left.
    Accept,
}

/// A statement of an action that bears on the verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeStatement {
    /// The word of the action that shows the statement: `YYERROR`, `return`, or the name of the
    /// function or macro that is called. For a predicate, it is the `%?`.
    pub span: Span,
    /// The author's own words for the error.
    pub message: Option<String>,
}

/// How an action may change the verdict, by a test that lrstep does not follow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeDoubt {
    pub statement: CodeStatement,
    /// Whether it may raise an error in an input that parses.
    pub may_reject: bool,
    /// Whether it may keep the parser from meeting an error, by `YYACCEPT` or `yyclearin`.
    pub may_hide_error: bool,
}

impl CodeEffects {
    /// Whether the input is rejected once the action has run.
    pub fn rejects(self) -> bool {
        self.reports_error || matches!(self.exit, Some(CodeExit::Error | CodeExit::Abort))
    }

    /// Whether the action can change the verdict.
    pub fn decides(self) -> bool {
        self.reports_error || self.yyclearin || self.exit.is_some()
    }
}

impl RuleCode {
    /// Whether the code decides the verdict, or may do so.
    #[inline]
    pub fn bears_on_verdict(&self) -> bool {
        self.effects.decides() || self.doubt.is_some()
    }

    /// The author's own words for the error that the code always reports or prints.
    pub fn message(&self) -> Option<&str> {
        self.decision.as_ref()?.message.as_deref()
    }
}
