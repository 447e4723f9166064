//! Every package manager through the same scenarios: conflicts made by the tool, resolved by
//! mergefix, and accepted by the tool's frozen mode.

mod ecosystems;
mod format_versions;
mod particulars;
mod project;
mod registry;
mod scenarios;
mod unwritten;

macro_rules! for_each_tool {
    ($($name:ident: $tool:ident),* $(,)?) => {$(
        mod $name {
            for_each_story! {
                $tool:
                both_sides_pins_survive,
                a_downgrade_stops_the_resolution,
                pins_that_exclude_each_other_are_not_passed,
                without_the_tool,
                crlf_stays,
                installed_packages_stay,
                a_seed_that_is_in_order_is_accepted,
            }
        }
    )*};
}

macro_rules! for_each_story {
    ($tool:ident: $($story:ident),* $(,)?) => {$(
        #[test]
        fn $story() {
            super::scenarios::$story(&super::ecosystems::$tool);
        }
    )*};
}

for_each_tool! {
    cargo: CARGO,
    npm: NPM,
    yarn_1: YARN_1,
    yarn_4: YARN_4,
    pnpm: PNPM,
    pnpm_9: PNPM_9,
    bun: BUN,
    uv: UV,
    poetry_1: POETRY_1,
    poetry_2: POETRY_2,
    bundler: BUNDLER,
    composer: COMPOSER,
    go: GO,
}
