use std::sync::Arc;

use apphooks::{AppBuilder, BoxError, Module, Plan, QuitReason, Setup, Simulator};

use crate::notes;

trait Mailer: Send + Sync {
    fn name(&self) -> &'static str;
}

impl Mailer for &'static str {
    fn name(&self) -> &'static str {
        self
    }
}

struct Mail;

impl Module for Mail {
    fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
        Ok(setup.provide::<dyn Mailer>(Arc::new("smtp"))?)
    }
}

struct Outbox(&'static str);
struct Sharing;

impl Module for Sharing {
    fn configure(self, setup: &mut Setup) -> Result<(), BoxError> {
        let mailer = setup.service::<dyn Mailer>()?;
        Ok(setup.provide(Arc::new(Outbox(mailer.name())))?)
    }
}

fn sharing() -> AppBuilder {
    notes().module_with(Sharing, Plan::needs::<Mail>).module(Mail)
}

fn refusal(declare: fn() -> AppBuilder) -> String {
    Simulator::new(declare).try_launch().unwrap_err().to_string()
}

#[test]
fn a_test_swaps_a_service_for_modules_and_the_app_alike() {
    assert_eq!(Simulator::new(sharing).launch().service::<Outbox>().unwrap().0, "smtp");

    let mut device = Simulator::new(|| sharing().swap_service::<dyn Mailer>(Arc::new("fake")));
    let app = device.launch();
    assert_eq!(app.service::<Outbox>().unwrap().0, "fake");
    assert_eq!(app.service::<dyn Mailer>().unwrap().name(), "fake");
}

#[test]
fn a_service_that_nobody_provides_is_an_error_that_names_both() {
    let message = refusal(|| notes().module(Sharing));
    assert!(
        message.starts_with(
            "module `Sharing` failed: no module has provided the service `dyn Mailer`"
        ),
        "{message}"
    );
}

#[test]
fn a_service_that_is_there_only_by_the_order_of_registration_is_refused() {
    let message = refusal(|| notes().module(Mail).module(Sharing));
    assert!(
        message.ends_with("comes from `Mail`; add `.needs::<Mail>()` to the plan"),
        "{message}"
    );
}

#[test]
fn a_second_provider_and_a_swap_of_nothing_are_refused() {
    let message =
        refusal(|| notes().module(Mail).module(|setup: &mut Setup| Mail.configure(setup)));
    assert!(message.contains("`dyn Mailer` is already provided by `Mail`"), "{message}");
    assert!(refusal(|| sharing().swap_service(Arc::new("fake"))).starts_with("`&str` is swapped"));
}

#[test]
fn services_are_dropped_at_exit_although_handles_to_the_app_remain() {
    let mut device = Simulator::new(sharing);
    let app = device.launch();
    let outbox = Arc::downgrade(&app.service::<Outbox>().unwrap());
    device.quit(QuitReason::User);
    assert!(outbox.upgrade().is_none());
}
