//! The iced app of `docs/guides/attach.md`.

#[derive(Default)]
struct Viewer {
    address: String,
}

#[derive(Clone)]
enum Message {
    Typed(String),
    Opened(apphooks::Target),
}

impl Viewer {
    fn update(&mut self, message: Message) {
        match message {
            Message::Typed(text) => self.address = text,
            Message::Opened(link) => self.address = link.to_url().into(),
        }
    }

    fn view(&self) -> iced::Element<'_, Message> {
        iced::widget::text_input("Address", &self.address).on_input(Message::Typed).into()
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let runner = apphooks::App::builder("org.example.Viewer").scheme("viewer").launch()?;
    let viewer = iced::application(Viewer::default, Viewer::update, Viewer::view);
    let links = |_: &Viewer| apphooks_iced::on(apphooks::Hooks::open).map(Message::Opened);
    apphooks_iced::run(runner, viewer.subscription(links))?;
    Ok(())
}
